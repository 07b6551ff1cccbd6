import type { SourceMap } from "./function-plans.js";

export interface MeasuredSource {
  /** Absolute. Several sources may have the same. */
  path: string;
  /** False for a source that cannot be in the report, such as a system header. */
  wanted: boolean;
  /** The time of the oldest notes that name it, in milliseconds. */
  builtAt: number;
}

/** Numbers the sources of a build. */
export class SourceTable {
  readonly all: MeasuredSource[] = [];
  /** By path. A header may be the system's to one object and the project's to another, and then has two numbers. */
  private readonly wantedNumbers = new Map<string, number>();
  private readonly otherNumbers = new Map<string, number>();

  /** Takes the sources of one object, or of another thread's table. */
  mapOf(sources: readonly MeasuredSource[]): SourceMap {
    const map = { numbers: new Int32Array(sources.length), wanted: new Int32Array(sources.length) };
    sources.forEach((source, i) => {
      const known = source.wanted ? this.wantedNumbers : this.otherNumbers;
      let number = known.get(source.path);
      if (number === undefined) known.set(source.path, (number = this.all.push(source) - 1));
      this.all[number].builtAt = Math.min(this.all[number].builtAt, source.builtAt);
      map.numbers[i] = number;
      map.wanted[i] = source.wanted ? number : -1;
    });
    return map;
  }
}
