import { NameSet } from "../gcno/names.js";

/** Numbers the names in lcov files, and decodes each only once: every shard repeats them all. */
export class NamePool {
  private readonly set = new NameSet();
  private readonly texts: string[] = [];
  /** For each name, the one that came after it last time. That is tried first, which saves working out a hash. */
  private readonly following: number[] = [];
  private latest = 0;

  numberOf(view: DataView, start: number, end: number): number {
    const { set, texts, following, latest } = this;
    if (texts.length > 0 && set.list.equals(following[latest], view, start, end))
      return (this.latest = following[latest]);
    const number = set.numberOf(view, start, end);
    if (number === texts.length) {
      texts.push(set.list.text(number).trimEnd());
      following.push(number);
    }
    return (this.latest = following[latest] = number);
  }

  textOf(view: DataView, start: number, end: number): string {
    return this.texts[this.numberOf(view, start, end)];
  }
}
