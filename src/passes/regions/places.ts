// Where the regions of one function lie. Each has a file id: that of the function's own text, or of a macro's body or
// an included file, which an expansion leads to from another.
import { CODE, type CountedFunction, EXPANSION, expansionsOf, GAP, type Region } from "../../llvm/regions.js";
import type { Extent } from "../../source/c/token.js";
import type { CodeText } from "./text.js";

export class Places {
  /** By file id, the region that expands to it. */
  readonly expansions: (Region | undefined)[];
  /** By the file id of an expansion, its first region that has a count, which spans all of it. */
  readonly wholes: (Region | undefined)[] = [];

  private entries: number[] | undefined;

  /** `textAt` gives nothing for a source that is missing, or is no longer what was compiled. */
  constructor(
    readonly fn: CountedFunction,
    private readonly textAt: (path: string) => CodeText | undefined,
  ) {
    this.expansions = expansionsOf(fn.regions);
    if (this.expansions.length > 0)
      for (const region of fn.regions) if (region.kind <= GAP) this.wholes[region.file] ??= region;
  }

  textOf(file: number): CodeText | undefined {
    return this.textAt(this.fn.paths[file]);
  }

  /**
   * Whether a file id is the function's own text or that of an `#include` in it. An included text starts at the very
   * start of its file, where no macro's body can.
   */
  isOwn(file: number): boolean {
    for (let expansion = this.expansions[file]; expansion; expansion = this.expansions[expansion.file]) {
      const whole = this.wholes[expansion.expands];
      if (whole?.line !== 1 || whole.column !== 1) return false;
    }
    return true;
  }

  /** Where a region is in the function's own text: itself, or the name of the outermost macro that holds it. */
  placeOf(region: Region): Region {
    while (!this.isOwn(region.file)) region = this.expansions[region.file]!;
    return region;
  }

  /**
   * How often the macro of an expansion was entered. Its own count is that of the first region in it, but where an arm
   * begins in the macro and ends after the call, that first one may be the arm's.
   */
  entriesOf({ expands }: Region): number {
    if (!this.entries) {
      const entries: number[] = (this.entries = []);
      // File ids are in the order of nesting, so from the end each macro comes before its caller.
      for (const region of this.fn.regions.toReversed()) {
        const { kind, file, line, column } = region;
        const whole = this.wholes[file];
        if (kind > EXPANSION || line !== whole?.line || column !== whole.column) continue;
        entries[file] = Math.max(
          entries[file] ?? 0,
          region.count,
          kind === EXPANSION ? (entries[region.expands] ?? 0) : 0,
        );
      }
    }
    return this.entries[expands] ?? 0;
  }

  /** All the text of a file id. A constructor's initializers come before the region of its body. */
  rangeOf(file: number, text: CodeText): Extent {
    const range = { start: Infinity, end: 0 };
    for (const region of this.fn.regions) {
      if (region.file !== file || region.kind !== CODE) continue;
      range.start = Math.min(range.start, text.offsetOf(region.line, region.column));
      range.end = Math.max(range.end, text.offsetOf(region.endLine, region.endColumn));
    }
    return { start: Math.min(range.start, range.end), end: range.end };
  }
}

/** A key for where a region starts. */
export function startOf({ file, line, column }: Region): string {
  return `${file} ${line} ${column}`;
}
