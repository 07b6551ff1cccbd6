import { grown, roomFor } from "../base/grow.js";
import { decodeName, encodeName } from "../wire/text.js";

/**
 * Names as bytes, numbered from 0. Names make up most of a notes file, and few of them are ever shown, so
 * they are decoded only on demand. A name is handed in as a range of a view.
 */
export class NameList {
  size = 0;
  private bytes = Buffer.allocUnsafeSlow(256);
  view = new DataView(this.bytes.buffer);
  /** Name N lies from `starts[N]` to `starts[N + 1]`. */
  private starts = new Int32Array(16);

  startOf(name: number): number {
    return this.starts[name];
  }

  endOf(name: number): number {
    return this.starts[name + 1];
  }

  text(name: number): string {
    return decodeName(this.bytes, this.starts[name], this.starts[name + 1]);
  }

  clear(): void {
    this.size = 0;
  }

  add(from: DataView, start: number, end: number): number {
    const name = this.size++;
    let at = this.starts[name];
    if (at + end - start > this.bytes.length || this.size === this.starts.length) this.grow(at + end - start);
    const { view } = this;
    for (; start + 4 <= end; start += 4, at += 4) view.setInt32(at, from.getInt32(start, true), true);
    while (start < end) view.setUint8(at++, from.getUint8(start++));
    this.starts[name + 1] = at;
    return name;
  }

  equals(name: number, other: DataView, start: number, end: number): boolean {
    const { view, starts } = this;
    const shift = starts[name] - start;
    if (starts[name + 1] - shift !== end) return false;
    // From the end, where paths differ, and eight bytes at a time. At a NaN or a signed zero, the words decide.
    let at = end;
    for (; at - 8 >= start; at -= 8) {
      const eight = other.getFloat64(at - 8, true);
      if (eight !== view.getFloat64(at - 8 + shift, true) || eight === 0) break;
    }
    for (; at - 4 >= start; at -= 4) {
      if (other.getInt32(at - 4, true) !== view.getInt32(at - 4 + shift, true)) return false;
    }
    for (; at > start; at--) if (other.getUint8(at - 1) !== view.getUint8(at - 1 + shift)) return false;
    return true;
  }

  private grow(bytes: number): void {
    if (this.size === this.starts.length) this.starts = grown(this.starts, 0);
    if (bytes <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * bytes, roomFor(bytes)));
    this.bytes.copy(larger);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

/** A list in which each name stands once. */
export class NameSet {
  readonly list = new NameList();
  /** The latest name with each hash, and for each name the one before it with the same, or -1. */
  private readonly byHash = new Map<number, number>();
  private readonly earlier: number[] = [];

  clear(): void {
    this.list.clear();
    this.byHash.clear();
  }

  numberOfText(text: string): number {
    const bytes = encodeName(text);
    return this.numberOf(new DataView(bytes.buffer), bytes.byteOffset, bytes.byteOffset + bytes.length);
  }

  numberOf(view: DataView, start: number, end: number): number {
    let hash = end - start;
    let at = start;
    for (; at + 4 <= end; at += 4) hash = mixed(hash, view.getInt32(at, true));
    for (; at < end; at++) hash = mixed(hash, view.getUint8(at));
    hash >>= 2;
    const latest = this.byHash.get(hash) ?? -1;
    for (let name = latest; name >= 0; name = this.earlier[name])
      if (this.list.equals(name, view, start, end)) return name;
    const name = this.list.add(view, start, end);
    this.earlier[name] = latest;
    this.byHash.set(hash, name);
    return name;
  }
}

function mixed(hash: number, value: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ value, 0x2c1b3c6d);
}
