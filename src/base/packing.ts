// Data as flat bytes: on its way to another thread, or while it is not needed. Bytes change threads at no cost, while
// cloning tens of thousands of small objects would take most of the time that the second thread saves.
import { grown } from "./grow.js";

export interface Packed {
  /**
   * Whole numbers, seven bits in a byte, the lowest first. Each is stored plus two, so that 1 is -1 and 0 is `OTHER`.
   */
  bytes: Uint8Array;
  /**
   * Strings and all other values, each once. `bytes` holds their positions. These are cloned on the way to a thread.
   */
  values: unknown[];
}

/** Stands for a number that is not whole, or too large. It goes in `values`, and its position there follows. */
const OTHER = 0;
const LARGEST = 2 ** 28 - 3;
const LONGEST_NUMBER = 4;

/** The memory that is handed over with the data, and not copied. */
export function memoryOf({ bytes }: Packed): ArrayBuffer[] {
  return [bytes.buffer] as ArrayBuffer[];
}

/**
 * The buffer of the last packer that finished. The next one uses it again, as a large build is packed in thousands of
 * pieces.
 */
let spare: Uint8Array | undefined;

/** Each method has one of the same name in `Unpacker`, and the two must be called in the same order. */
export class Packer {
  private bytes: Uint8Array = spare ?? new Uint8Array(2 ** 16);
  private length = 0;
  private readonly positions = new Map<unknown, number>();

  constructor() {
    spare = undefined;
  }

  number(number: number): void {
    if (this.length + LONGEST_NUMBER > this.bytes.length) this.bytes = grown(this.bytes, 0);
    const { bytes } = this;
    const fits = number >= -1 && number <= LARGEST && (number | 0) === number;
    let at = this.length;
    let rest = fits ? (number + 2) | 0 : OTHER;
    for (; rest >= 0x80; rest >>= 7) bytes[at++] = rest | 0x80;
    bytes[at] = rest;
    this.length = (at + 1) | 0;
    if (!fits) this.value(number);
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
    this.number(end - start);
    for (let at = start; at < end; at++) this.number(table[at]);
  }

  value(value: unknown): void {
    const { positions } = this;
    let position = positions.get(value);
    if (position === undefined) positions.set(value, (position = positions.size));
    this.number(position);
  }

  finish(): Packed {
    spare = this.bytes;
    return { bytes: this.bytes.slice(0, this.length), values: [...this.positions.keys()] };
  }
}

export class Unpacker {
  private readonly bytes: Uint8Array;
  private readonly values: unknown[];
  private at = 0;

  constructor({ bytes, values }: Packed) {
    this.bytes = bytes;
    this.values = values;
  }

  number(): number {
    const { bytes } = this;
    let { at } = this;
    let number = bytes[at] & 0x7f;
    for (let shift = 7; bytes[at++] >= 0x80; shift += 7) number |= (bytes[at] & 0x7f) << shift;
    this.at = at | 0;
    return number === OTHER ? this.value<number>() : number - 2;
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

  /** Gives the words at the start of `room`, or of a larger table, and their number. */
  words(room: Int32Array): { table: Int32Array; length: number } {
    const length = this.number() | 0;
    const table = length > room.length ? grown(room, length) : room;
    for (let i = 0; i < length; i++) table[i] = this.number();
    return { table, length };
  }

  value<T>(): T {
    return this.values[this.number()] as T;
  }
}
