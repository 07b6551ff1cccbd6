// A test's counters, function by function, so that they can be added to a build that has since been compiled anew.
// Only the functions that ran are kept, as a list of 32-bit words:
//
//   runs, highest count            what the summary of a counts file holds
//   for each function              its position in the unit, its key (two words), and its number of spans
//     for each span                its kind, its number of counters, and two words for each counter

/** What a test counted in one unit: an object with notes, or a program with a coverage map. */
export interface UnitCounters {
  /** The path of the notes or the program, as records hold it. */
  unit: string;
  words: Uint32Array;
}

/** The kind of span that holds counts of arcs or regions. Those are added, and the rest are merged by a `SpanRule`. */
export const PLAIN_COUNTS = 0;
/** Combines two spans of a kind. Either may be overwritten. */
export type SpanRule = (kind: number, earlier: BigInt64Array, later: BigInt64Array) => BigInt64Array;

/** What one unit of the high word of a 64-bit number is worth. */
export const HIGH_WORD = 2 ** 32;
const FIRST_FUNCTION = 2;

/** Writes the words of one unit after another into the same memory. */
export class CountersWriter {
  private words: Uint32Array = new Uint32Array(1024);
  private length = 0;

  start(runs: number, highest: number): void {
    this.length = 0;
    this.pair(runs, highest);
  }

  /** A function's key is a number below 2^53 that is the same wherever its counters mean the same. */
  startFunction(position: number, key: number, spans: number): void {
    this.pair(position, key % HIGH_WORD);
    this.pair(Math.floor(key / HIGH_WORD), spans);
  }

  /** Writes a span's kind and length, or the low and the high word of a counter. */
  pair(first: number, second: number): void {
    if (this.length === this.words.length) {
      const larger = new Uint32Array(2 * this.length);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[this.length++] = first;
    this.words[this.length++] = second;
  }

  /** The words are valid until the next `start`. */
  written(): Uint32Array {
    return this.words.subarray(0, this.length);
  }
}

export function holdsFunctions(words: Uint32Array): boolean {
  return words.length > FIRST_FUNCTION;
}

/** Where the function that starts at `at` ends. It is past the last word, or NaN, where the words are damaged. */
function functionEnd(words: Uint32Array, at: number): number {
  let end = at + 4;
  for (let spans = words[at + 3]; spans > 0 && end <= words.length; spans--) end += 2 + 2 * words[end + 1];
  return end;
}

/** The keys of a unit's functions. */
export class FunctionKeys {
  /** -1 for a key that several functions have. */
  private positions?: Map<number, number>;

  constructor(readonly byPosition: Float64Array) {}

  /** Gives the functions in `words` their positions in this unit. False if one is not there, or not for certain. */
  place(words: Uint32Array): boolean {
    for (let at = FIRST_FUNCTION; at < words.length; at = functionEnd(words, at)) {
      const key = words[at + 1] + HIGH_WORD * words[at + 2];
      if (this.byPosition[words[at]] === key) continue;
      const position = this.index().get(key) ?? -1;
      if (position < 0) return false;
      words[at] = position;
    }
    return true;
  }

  private index(): Map<number, number> {
    if (!this.positions) {
      const positions = (this.positions = new Map<number, number>());
      this.byPosition.forEach((key, position) => positions.set(key, positions.has(key) ? -1 : position));
    }
    return this.positions;
  }
}

/** The counters of one kind in one function. Each is two words, the low one first. */
export interface SummedSpan {
  kind: number;
  words: Uint32Array;
}

/** The sum of many runs of one unit. */
export class CounterSums {
  runs = 0;
  highest = 0;
  /** By position, for the functions that ran. */
  readonly functions: (SummedSpan[] | undefined)[] = [];

  constructor(private readonly rule: SpanRule) {}

  add(words: Uint32Array): void {
    this.runs += words[0];
    this.highest += words[1];
    for (let at = FIRST_FUNCTION; at < words.length;) {
      const spans = (this.functions[words[at]] ??= []);
      const count = words[at + 3];
      at += 4;
      for (let i = 0; i < count; i++) {
        const kind = words[at];
        const start = at + 2;
        at = start + 2 * words[at + 1];
        if (i === spans.length) spans.push({ kind, words: words.slice(start, at) });
        else if (kind === PLAIN_COUNTS) addWide(spans[i].words, words, start);
        else {
          const sum = this.rule(kind, valuesOf(spans[i].words), valuesOf(words.slice(start, at)));
          spans[i].words = new Uint32Array(sum.buffer, sum.byteOffset, 2 * sum.length);
        }
      }
    }
  }
}

/** The same memory, as counters. */
function valuesOf(words: Uint32Array): BigInt64Array {
  return new BigInt64Array(words.buffer, words.byteOffset, words.length / 2);
}

/** Adds numbers of 64 bits without making a `bigint` of each. */
function addWide(sum: Uint32Array, words: Uint32Array, start: number): void {
  for (let i = 0; i < sum.length; i += 2) {
    const low = sum[i] + words[start + i];
    sum[i] = low;
    sum[i + 1] += words[start + i + 1] + (low >= HIGH_WORD ? 1 : 0);
  }
}

/** For each unit: the sizes of its path and of its words, then those. */
export function packCounters(all: readonly UnitCounters[]): Buffer {
  return Buffer.concat(
    all.flatMap(({ unit, words }) => {
      const sizes = Buffer.allocUnsafe(8);
      sizes.writeUInt32LE(Buffer.byteLength(unit, "utf16le"));
      sizes.writeUInt32LE(words.byteLength, 4);
      return [
        sizes,
        Buffer.from(unit, "utf16le"),
        new Uint8Array(words.buffer, words.byteOffset, words.byteLength),
      ];
    }),
  );
}

/** Undefined for damaged bytes. */
export function unpackCounters(bytes: Buffer): UnitCounters[] | undefined {
  const all: UnitCounters[] = [];
  for (let at = 0; at < bytes.length;) {
    if (at + 8 > bytes.length) return undefined;
    const start = at + 8 + bytes.readUInt32LE(at);
    const end = start + bytes.readUInt32LE(at + 4);
    if (end > bytes.length || (end - start) % 8 !== 0) return undefined;
    const words = new Uint32Array(new Uint8Array(bytes.subarray(start, end)).buffer);
    let next = FIRST_FUNCTION;
    while (next < words.length) next = functionEnd(words, next);
    if (next !== words.length) return undefined;
    all.push({ unit: bytes.toString("utf16le", at + 8, start), words });
    at = end;
  }
  return all;
}
