import { grown } from "../base/grow.js";

/**
 * Numbers pairs of a scope (such as a source) and a line, from 0, as they are first seen. A hash table
 * rather than an array by line, since `#line` can name any line up to 2^32.
 */
export class LineIndex {
  size = 0;
  scopes = new Int32Array(1024);
  lines = new Int32Array(1024);
  /** Open addressing; each cell holds a slot number plus one, or 0. At most half are in use. */
  private cells = new Int32Array(2048);

  slotOf(scope: number, line: number): number {
    const cell = this.cellOf(scope, line);
    const known = this.cells[cell];
    if (known !== 0) return known - 1;
    const slot = this.size++;
    this.scopes[slot] = scope;
    this.lines[slot] = line;
    this.cells[cell] = slot + 1;
    if (this.size === this.lines.length) this.grow();
    return slot;
  }

  has(scope: number, line: number): boolean {
    return this.cells[this.cellOf(scope, line)] !== 0;
  }

  /** Takes time by what the index holds, not by the room that it has grown to. */
  clear(): void {
    // The latest first, so that the search for each passes the same cells as when it was added.
    while (this.size > 0) {
      this.size--;
      this.cells[this.cellOf(this.scopes[this.size], this.lines[this.size])] = 0;
    }
  }

  private cellOf(scope: number, line: number): number {
    const { cells, scopes, lines } = this;
    const mask = cells.length - 1;
    const mixed = Math.imul(line + Math.imul(scope, 0x632be5ab), 0x9e3779b1);
    let cell = (mixed ^ (mixed >>> 16)) & mask;
    for (; ; cell = (cell + 1) & mask) {
      const slot = cells[cell] - 1;
      if (slot < 0 || (lines[slot] === line && scopes[slot] === scope)) return cell;
    }
  }

  private grow(): void {
    this.scopes = grown(this.scopes, 0);
    this.lines = grown(this.lines, 0);
    this.cells = new Int32Array(2 * this.lines.length);
    for (let slot = 0; slot < this.size; slot++)
      this.cells[this.cellOf(this.scopes[slot], this.lines[slot])] = slot + 1;
  }
}
