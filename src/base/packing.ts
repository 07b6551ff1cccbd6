// Data on its way to another thread, as flat tables. Those change threads at no cost, while cloning tens of thousands
// of small objects would take most of the time that the second thread saves.
import { grown, roomFor } from "./grow.js";
import type { Int } from "./int.js";
import { cached } from "./lists.js";

export interface Packed {
  numbers: Float64Array;
  words: Int32Array;
  /** All that is not a number, each once. It is cloned. */
  values: unknown[];
}

/** The memory that is handed over with the data, and not copied. */
export function memoryOf({ numbers, words }: Packed): ArrayBuffer[] {
  return [numbers.buffer, words.buffer] as ArrayBuffer[];
}

/** Enough for a few files. The tables grow eightfold, so a whole build is copied only a few times. */
const FIRST_ROOM = 2 ** 16;

/** Each method has one of the same name in `Unpacker`, and the two must be called in the same order. */
export class Packer {
  private numberTable = new Float64Array(FIRST_ROOM);
  private numberCount: Int = 0;
  private wordTable = new Int32Array(FIRST_ROOM);
  private wordCount = 0;
  private readonly positions = new Map<unknown, number>();

  number(number: number): void {
    const at = this.numberCount;
    if (at === this.numberTable.length) this.numberTable = grown(this.numberTable, roomFor(at));
    this.numberTable[at] = number;
    this.numberCount = (at + 1) | 0;
  }

  numbers(numbers: readonly number[]): void {
    this.number(numbers.length);
    for (let i = 0; i < numbers.length; i++) this.number(numbers[i]);
  }

  list<T>(items: readonly T[], packItem: (item: T) => void): void {
    this.number(items.length);
    for (const item of items) packItem(item);
  }

  /** A part of a table. */
  words(table: Int32Array, start: number, end: number): void {
    const after = this.wordCount + end - start;
    if (after > this.wordTable.length) this.wordTable = grown(this.wordTable, roomFor(after));
    this.wordTable.set(table.subarray(start, end), this.wordCount);
    this.number(this.wordCount);
    this.number((this.wordCount = after));
  }

  value(value: unknown): void {
    this.number(cached(this.positions, value, () => this.positions.size));
  }

  finish(): Packed {
    return { numbers: this.numberTable, words: this.wordTable, values: [...this.positions.keys()] };
  }
}

export class Unpacker {
  /** The table in which `words` gives ranges. */
  readonly wordTable: Int32Array;
  private readonly numberTable: Float64Array;
  private readonly values: unknown[];
  private at: Int = 0;

  constructor({ numbers, words, values }: Packed) {
    this.numberTable = numbers;
    this.wordTable = words;
    this.values = values;
  }

  /** One that fits is given as a small integer, which takes less memory and is quicker to print. */
  number(): number {
    const number = this.numberTable[this.at];
    this.at = (this.at + 1) | 0;
    return number === (number | 0) ? number | 0 : number;
  }

  numbers(): number[] {
    const numbers = new Array<number>(this.number());
    for (let i = 0; i < numbers.length; i++) numbers[i] = this.number();
    return numbers;
  }

  list<T>(unpackItem: () => T): T[] {
    const items = new Array<T>(this.number());
    for (let i = 0; i < items.length; i++) items[i] = unpackItem();
    return items;
  }

  words(): { start: Int; end: Int } {
    return { start: this.number() | 0, end: this.number() | 0 };
  }

  value<T>(): T {
    return this.values[this.number()] as T;
  }
}
