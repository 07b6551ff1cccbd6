type Table = Int32Array | Float64Array | Uint8Array;

/** A larger copy of a table, with room for at least `needed` entries. */
export function grown<T extends Table>(table: T, needed: number): T {
  const larger = new (table.constructor as new (length: number) => T)(Math.max(needed, table.length * 2));
  larger.set(table);
  return larger;
}

/** A generous size for a table that will grow large. Room costs nothing until it is written to, unlike copying. */
export function roomFor(needed: number): number {
  return needed + Math.min(7 * needed, 2 ** 22);
}
