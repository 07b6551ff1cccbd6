type Table = Int32Array | Float64Array | Uint8Array;

/** A larger copy of a table, with room for at least `needed` entries. */
export function grown<T extends Table>(table: T, needed: number): T {
  const larger = new (table.constructor as new (length: number) => T)(Math.max(needed, table.length * 2));
  larger.set(table);
  return larger;
}
