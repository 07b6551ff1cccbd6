/** A seeded source of whole numbers below a bound (mulberry32). One case's numbers do not depend on another's. */
export function randomFor(seed, index) {
  let state = Math.imul(seed, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b);
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound);
  };
}

export const pick = (random, items) => items[random(items.length)];

/** The edges of lengths and counts, then tags and version words. */
const WORDS = [
  ...[0, 1, 2, 3, 4, 8, 64, 65, 255, 2 ** 16, 2 ** 20, 2 ** 24, 2 ** 28, 2 ** 31 - 1, 2 ** 31],
  ...[-1, -2, -8, -16, -(2 ** 16), -(2 ** 21), -(2 ** 23), -(2 ** 30)],
  ...[0x01000000, 0x01410000, 0x01430000, 0x01450000, 0x01470000, 0x01490000, 0xa1000000, 0xa3000000],
  ...[0x01a10000, 0x01a70000, 0x01a90000, 0x01b10000, 0x01b30000, 0x01ff0000],
  ...["402*", "408*", "A84*", "A93*", "B02*", "B13*", "B22*", "B51*", "Z99*"].map((text) =>
    Buffer.from(text).readUInt32BE(),
  ),
];

const TOKENS = [
  ...["", "0", "-1", "0.5", "1e308", "1e999", "1024", "16777216", "4294967295", "4294967296", "9".repeat(30)],
  ...[
    "null",
    "true",
    "[]",
    "{}",
    '""',
    '"__proto__"',
    '"\\ud800"',
    '"\\u0000"',
    '"../.."',
    "[[[[[[[[",
    "-",
    "e",
    "U",
  ],
];

const spliced = (bytes, start, end, inserted) =>
  Buffer.concat([bytes.subarray(0, start), Buffer.from(inserted), bytes.subarray(end)]);

function changeWord(change) {
  return (bytes, random) => {
    if (bytes.length < 4) return bytes;
    const anywhere = random(bytes.length - 3);
    // From GCC 12 strings are not padded, so words lie at any offset.
    const at = random(3) ? anywhere & ~3 : anywhere;
    const order = bytes[0] === 0x67 ? "BE" : "LE";
    bytes[`writeUInt32${order}`](change(bytes[`readUInt32${order}`](at), random) >>> 0, at);
    return bytes;
  };
}

/** Each takes bytes that it may change, and gives the result. */
const ON_BYTES = [
  (bytes, random) => ((bytes[random(bytes.length)] ^= 1 << random(8)), bytes),
  (bytes, random) => ((bytes[random(bytes.length)] = random(256)), bytes),
  (bytes, random) => bytes.subarray(0, random(bytes.length)),
  (bytes, random) => {
    const [at, from, length] = [random(bytes.length) & ~3, random(bytes.length) & ~3, 4 * random(16)];
    return spliced(
      bytes,
      at,
      at + pick(random, [0, length]),
      bytes.subarray(from, from + pick(random, [0, length])),
    );
  },
];

const ON_WORDS = [
  changeWord((_, random) => pick(random, WORDS)),
  changeWord((_, random) => pick(random, WORDS)),
  changeWord((word, random) => word + random(9) - 4),
  // Small numbers keep a file readable, and make its graphs strange.
  changeWord((word, random) => (word < 64 ? random(12) : word)),
];

function changeMatch(pattern, change) {
  return (bytes, random) => {
    const matches = [...bytes.toString("latin1").matchAll(pattern)];
    if (matches.length === 0) return bytes;
    const { 0: text, index } = pick(random, matches);
    return spliced(bytes, index, index + text.length, change(text, random, pick(random, matches)[0]));
  };
}

const ON_TEXT = [
  changeMatch(/\d+/g, (_, random) => pick(random, TOKENS)),
  changeMatch(/\d+/g, (_, random) => String(random(12))),
  changeMatch(/"[^"\n]*"|\[[^[\]]*\]|[A-Z]+/g, (_, random, other) =>
    random(2) ? other : pick(random, TOKENS),
  ),
  changeMatch(/.*\n/g, (line, random, other) => pick(random, ["", line + line, other, other + line])),
];

/** A copy of the bytes with one to four changes. */
export function mutate(original, random, isText) {
  const changes = [...ON_BYTES, ...(isText ? [...ON_TEXT, ...ON_TEXT] : ON_WORDS)];
  let bytes = Buffer.from(original);
  for (let left = 1 + random(2) * random(4); left > 0; left--) bytes = pick(random, changes)(bytes, random);
  return bytes;
}
