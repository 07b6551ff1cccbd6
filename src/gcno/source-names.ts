/**
 * Numbers the distinct source names of one notes file without decoding them. Every block repeats its
 * source's name, so these comparisons cover most of the bytes of a file.
 */
export class SourceNames {
  readonly spans: number[] = [];
  private readonly byHash = new Map<number, number[]>();
  private last = -1;

  constructor(private readonly view: DataView) {}

  numberOf(start: number, end: number): number {
    if (this.last < 0 || !this.matches(this.last, start, end)) this.last = this.lookUp(start, end);
    return this.last;
  }

  private lookUp(start: number, end: number): number {
    let hash = end - start;
    for (let at = end - 4; at >= start; at -= 4)
      hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + this.view.getInt32(at, true);
    hash &= 0x3fffffff;
    let candidates = this.byHash.get(hash);
    if (!candidates) this.byHash.set(hash, (candidates = []));
    for (let i = 0; i < candidates.length; i++)
      if (this.matches(candidates[i], start, end)) return candidates[i];
    const source = this.spans.length / 2;
    this.spans.push(start, end);
    candidates.push(source);
    return source;
  }

  private matches(source: number, start: number, end: number): boolean {
    const { view } = this;
    const shift = this.spans[2 * source] - start;
    if (this.spans[2 * source + 1] - shift !== end) return false;
    // From the end, where paths differ, and eight bytes at a time. A NaN equals nothing, so the words decide.
    let at = end;
    while (at - 8 >= start && view.getFloat64(at - 8, true) === view.getFloat64(at - 8 + shift, true))
      at -= 8;
    for (; at - 4 >= start; at -= 4) {
      if (view.getInt32(at - 4, true) !== view.getInt32(at - 4 + shift, true)) return false;
    }
    for (; at > start; at--) if (view.getUint8(at - 1) !== view.getUint8(at - 1 + shift)) return false;
    return true;
  }
}
