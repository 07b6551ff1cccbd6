type Table = Int32Array | Float64Array | Uint8Array;

/** A larger copy of a table, with room for at least `needed` entries. */
export function grown<T extends Table>(table: T, needed: number): T {
  const length = Math.max(needed, table.length * 2);
  // Naming each kind lets the executable's compiler see what every table that grows is.
  const larger =
    table instanceof Int32Array
      ? new Int32Array(length)
      : table instanceof Float64Array
        ? new Float64Array(length)
        : new Uint8Array(length);
  larger.set(table);
  return larger as T;
}

/** A generous size for a table that will grow large. Room costs nothing until it is written to, unlike copying. */
export function roomFor(needed: number): number {
  return needed + Math.min(7 * needed, 2 ** 22);
}
