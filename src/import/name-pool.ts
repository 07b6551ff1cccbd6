import { NameSet } from "../gcno/names.js";

/** Numbers the names in lcov files, and decodes each only once: every shard repeats them all. */
export class NamePool {
  private readonly set = new NameSet();
  private readonly texts: string[] = [];

  numberOf(view: DataView, start: number, end: number): number {
    const number = this.set.numberOf(view, start, end);
    if (number === this.texts.length) this.texts.push(this.set.list.text(number).trimEnd());
    return number;
  }

  textOf(view: DataView, start: number, end: number): string {
    return this.texts[this.numberOf(view, start, end)];
  }
}
