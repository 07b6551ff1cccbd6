import { decodeName, encodeName } from "../base/byte-names.js";
import { grown, roomFor } from "../base/grow.js";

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
    return this.starts[name] | 0;
  }

  endOf(name: number): number {
    return this.starts[name + 1] | 0;
  }

  text(name: number): string {
    return decodeName(this.bytes, this.starts[name], this.starts[name + 1]);
  }

  clear(): void {
    this.size = 0;
  }

  add(from: DataView, start: number, end: number): number {
    start |= 0;
    const name = this.size;
    const at = this.starts[name] | 0;
    const length = (end - start) | 0;
    this.size = (name + 1) | 0;
    if (at + length > this.bytes.length || this.size === this.starts.length) this.grow(at + length);
    const { view } = this;
    let i = 0;
    for (; i + 4 <= length; i += 4) view.setInt32(at + i, from.getInt32(start + i, true), true);
    for (; i < length; i++) view.setUint8(at + i, from.getUint8(start + i));
    this.starts[name + 1] = at + length;
    return name;
  }

  equals(name: number, other: DataView, start: number, end: number): boolean {
    start |= 0;
    const { view, starts } = this;
    const own = starts[name] | 0;
    let left = (end - start) | 0;
    if ((starts[name + 1] | 0) - own !== left) return false;
    // Paths differ at their ends, so this goes backwards. It compares eight bytes at a time as a floating-point number.
    // Equal numbers have equal bytes unless they are zero, and the second loop decides wherever the first stops.
    for (; left >= 8; left = (left - 8) | 0) {
      const eight = other.getFloat64((start + left - 8) | 0, true);
      if (eight !== view.getFloat64((own + left - 8) | 0, true) || eight === 0) break;
    }
    for (; left > 0; left = (left - 1) | 0)
      if (other.getUint8((start + left - 1) | 0) !== view.getUint8((own + left - 1) | 0)) return false;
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
  /** Open addressing; each cell holds the number of a name plus one, or 0. At most half are in use. */
  private cells = new Int32Array(64);
  private hashes = new Int32Array(32);

  clear(): void {
    this.list.clear();
    this.cells.fill(0);
  }

  numberOfText(text: string): number {
    const bytes = encodeName(text);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return this.numberOf(view, 0, bytes.length);
  }

  numberOf(view: DataView, start: number, end: number): number {
    const { cells, hashes, list } = this;
    const hash = hashOf(view, start | 0, end | 0);
    const mask = (cells.length - 1) | 0;
    let cell = hash & mask;
    for (; cells[cell] !== 0; cell = (cell + 1) & mask) {
      const name = (cells[cell] - 1) | 0;
      if (hashes[name] === hash && list.equals(name, view, start, end)) return name;
    }
    const name = list.add(view, start, end);
    cells[cell] = name + 1;
    hashes[name] = hash;
    if (list.size === hashes.length) this.grow();
    return name;
  }

  private grow(): void {
    const hashes = (this.hashes = grown(this.hashes, 0));
    const cells = (this.cells = new Int32Array(2 * hashes.length));
    const mask = (cells.length - 1) | 0;
    for (let name = 0; name < this.list.size; name++) {
      let cell = hashes[name] & mask;
      while (cells[cell] !== 0) cell = (cell + 1) & mask;
      cells[cell] = name + 1;
    }
  }
}

function hashOf(view: DataView, start: number, end: number): number {
  let hash = (end - start) | 0;
  let at = start;
  for (; at + 4 <= end; at = (at + 4) | 0) hash = mixed(hash, view.getInt32(at, true));
  for (; at < end; at = (at + 1) | 0) hash = mixed(hash, view.getUint8(at));
  return hash ^ (hash >>> 15);
}

function mixed(hash: number, value: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ value, 0x2c1b3c6d);
}
