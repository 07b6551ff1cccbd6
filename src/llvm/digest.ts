// LLVM refers to a name by its digest: the first eight bytes of its MD5. To find a function's name, every name of its
// program must be hashed. Those are hundreds of thousands of short ones, and a call into node:crypto for each would
// take longer than all the rest of a report.

/** Two signed words, the low one first. */
export type Digest = Int32Array;

const SINES = Int32Array.from({ length: 64 }, (_, i) => Math.floor(Math.abs(Math.sin(i + 1)) * 2 ** 32));
const block = new Int32Array(16);
const state = new Int32Array(4);

/** The result holds until the next call. */
export function nameDigest(bytes: Uint8Array, start = 0, end = bytes.length): Digest {
  state[0] = 0x67452301;
  state[1] = 0xefcdab89;
  state[2] = 0x98badcfe;
  state[3] = 0x10325476;
  for (let at = start | 0; ; at = (at + 64) | 0) {
    const left = (end - at) | 0;
    for (let i = 0; i < 16; i++) block[i] = 0;
    for (let i = 0; i < left && i < 64; i++) block[i >> 2] |= bytes[at + i] << (i << 3);
    if (left >= 0 && left < 64) block[left >> 2] |= 0x80 << (left << 3);
    if (left < 56) {
      block[14] = (end - start) << 3;
      block[15] = (end - start) >>> 29;
    }
    mixBlock();
    if (left < 56) return state;
  }
}

/** The four rounds of RFC 1321. */
function mixBlock(): void {
  let a = state[0] | 0;
  let b = state[1] | 0;
  let c = state[2] | 0;
  let d = state[3] | 0;
  for (let i = 0; i < 16; i += 4) {
    a = step(a, b, d ^ (b & (c ^ d)), i, i, 7);
    d = step(d, a, c ^ (a & (b ^ c)), i + 1, i + 1, 12);
    c = step(c, d, b ^ (d & (a ^ b)), i + 2, i + 2, 17);
    b = step(b, c, a ^ (c & (d ^ a)), i + 3, i + 3, 22);
  }
  for (let i = 16; i < 32; i += 4) {
    a = step(a, b, c ^ (d & (b ^ c)), i, 5 * i + 1, 5);
    d = step(d, a, b ^ (c & (a ^ b)), i + 1, 5 * i + 6, 9);
    c = step(c, d, a ^ (b & (d ^ a)), i + 2, 5 * i + 11, 14);
    b = step(b, c, d ^ (a & (c ^ d)), i + 3, 5 * i, 20);
  }
  for (let i = 32; i < 48; i += 4) {
    a = step(a, b, b ^ c ^ d, i, 3 * i + 5, 4);
    d = step(d, a, a ^ b ^ c, i + 1, 3 * i + 8, 11);
    c = step(c, d, d ^ a ^ b, i + 2, 3 * i + 11, 16);
    b = step(b, c, c ^ d ^ a, i + 3, 3 * i + 14, 23);
  }
  for (let i = 48; i < 64; i += 4) {
    a = step(a, b, c ^ (b | ~d), i, 7 * i, 6);
    d = step(d, a, b ^ (a | ~c), i + 1, 7 * i + 7, 10);
    c = step(c, d, a ^ (d | ~b), i + 2, 7 * i + 14, 15);
    b = step(b, c, d ^ (c | ~a), i + 3, 7 * i + 5, 21);
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
}

function step(own: number, next: number, mixed: number, i: number, word: number, shift: number): number {
  const sum = (((own + mixed) | 0) + ((SINES[i] + block[word & 15]) | 0)) | 0;
  return (next + ((sum << shift) | (sum >>> (32 - shift)))) | 0;
}

/**
 * A number that stands for a digest in a `Map`. It keeps 53 of the 64 bits, so two names share one once in 10^16 times.
 */
export function keyOf(low: number, high: number): number {
  return (high >> 10) * 2 ** 31 + (low >>> 1);
}
