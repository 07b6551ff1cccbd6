import { grown } from "../base/grow.js";

/**
 * Numbers pairs of a scope (such as a source) and a line, from 0, as they are first seen. A hash table
 * rather than an array by line, since `#line` can name any line up to 2^32.
 */
export class LineIndex {
  size = 0;
  scopes = new Int32Array(1024);
  lines = new Int32Array(1024);
  /** By slot, the cell that holds it. */
  private places = new Int32Array(1024);
  /** Open addressing; each cell holds a slot number plus one, or 0. At most half are in use. */
  private cells = new Int32Array(2048);

  /** The number of a pair. One that has not been seen gets the next free number. */
  slotOf(scope: number, line: number): number {
    const cell = this.cellOf(scope | 0, line | 0);
    const known = this.cells[cell] | 0;
    if (known !== 0) return (known - 1) | 0;
    const slot = this.size;
    this.scopes[slot] = scope;
    this.lines[slot] = line;
    this.places[slot] = cell;
    this.cells[cell] = this.size = (slot + 1) | 0;
    if (this.size === this.lines.length) this.grow();
    return slot;
  }

  has(scope: number, line: number): boolean {
    return this.cells[this.cellOf(scope | 0, line | 0)] !== 0;
  }

  /** Its time follows how many pairs the index holds, not how large its tables have grown. */
  clear(): void {
    const { cells, places, size } = this;
    for (let slot = 0; slot < size; slot++) cells[places[slot]] = 0;
    this.size = 0;
  }

  private cellOf(scope: number, line: number): number {
    const { cells, scopes, lines } = this;
    const mask = (cells.length - 1) | 0;
    const mixed = Math.imul(line + Math.imul(scope, 0x632be5ab), 0x9e3779b1);
    for (let cell = (mixed ^ (mixed >>> 16)) & mask; ; cell = (cell + 1) & mask) {
      const slot = (cells[cell] | 0) - 1;
      if (slot < 0 || (lines[slot] === line && scopes[slot] === scope)) return cell;
    }
  }

  private grow(): void {
    this.scopes = grown(this.scopes, 0);
    this.lines = grown(this.lines, 0);
    this.places = new Int32Array(this.lines.length);
    this.cells = new Int32Array(2 * this.lines.length);
    for (let slot = 0; slot < this.size; slot++) {
      this.places[slot] = this.cellOf(this.scopes[slot] | 0, this.lines[slot] | 0);
      this.cells[this.places[slot]] = slot + 1;
    }
  }
}
