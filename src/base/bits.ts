export function countBits(bits: bigint): number {
  return bits.toString(2).replaceAll("0", "").length;
}

export function hex(word: number, digits = 8): string {
  return word.toString(16).padStart(digits, "0");
}

/** Whether this machine holds numbers as most files do, so that a table of them can be copied as bytes. */
export const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
