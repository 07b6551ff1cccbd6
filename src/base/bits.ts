export function countBits(bits: bigint): number {
  return bits.toString(2).replaceAll("0", "").length;
}

export function hex(word: number, digits = 8): string {
  return word.toString(16).padStart(digits, "0");
}
