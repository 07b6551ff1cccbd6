import { groupsByKey } from "../base/lists.js";
import { nextRow, rowLine, rowSource } from "../flow/line-rows.js";
import type { FunctionPlan, SourceMap } from "./function-plans.js";

/** A source, as one object names it. */
export interface NamedSource {
  /** Absolute. Several sources may have the same. */
  path: string;
  /** False for a source that cannot be in the report, such as a system header. */
  wanted: boolean;
  /** The time of the oldest notes that name it, in milliseconds. */
  builtAt: number;
  /** One of the objects that name it, by which the build can be asked for its flags. */
  object?: SourceObject;
}

/** Paths are absolute. */
export interface SourceObject {
  /** The object's notes, or the program that holds its coverage map. */
  notes: string;
  /** The file that was compiled. */
  unit: string;
  /** The compiler's working directory. */
  cwd?: string;
}

export interface MeasuredSource extends NamedSource {
  /** Whether a function starts or has a line in it. */
  hasCode: boolean;
  /** Its highest line in any function that is not artificial. */
  lastLine: number;
}

/** Numbers the sources of a build. */
export class SourceTable {
  readonly all: MeasuredSource[] = [];
  /** By path. A header may be the system's to one object and the project's to another, and then has two numbers. */
  private readonly wantedNumbers = new Map<string, number>();
  private readonly otherNumbers = new Map<string, number>();

  /** Adds the sources of one object, and gives their numbers here. */
  mapOf(sources: readonly NamedSource[]): SourceMap {
    const map = { numbers: new Int32Array(sources.length), wanted: new Int32Array(sources.length) };
    sources.forEach(({ path, wanted, builtAt, object }, i) => {
      const known = wanted ? this.wantedNumbers : this.otherNumbers;
      let number = known.get(path);
      if (number === undefined) {
        number = this.all.push({ path, wanted, builtAt, object, hasCode: false, lastLine: 0 }) - 1;
        known.set(path, number);
      }
      const source = this.all[number];
      source.builtAt = Math.min(source.builtAt, builtAt);
      if (wanted && object && standsBetterFor(path, object, source.object)) source.object = object;
      map.numbers[i] = number;
      map.wanted[i] = wanted ? number : -1;
    });
    return map;
  }

  /** Adds the sources of another thread's table, and gives their numbers here. */
  join(sources: readonly MeasuredSource[]): SourceMap {
    const map = this.mapOf(sources);
    sources.forEach(({ hasCode, lastLine }, i) => hasCode && this.noteLine(map.numbers[i], lastLine));
    return map;
  }

  /**
   * For a worker: takes the sources as the main thread now knows them. Its own keep their numbers, and the others
   * follow.
   */
  replace(sources: readonly MeasuredSource[]): void {
    sources.forEach(({ path, wanted, builtAt, object, hasCode, lastLine }, number) => {
      this.all[number] = { path, wanted, builtAt, object, hasCode, lastLine };
    });
  }

  /** Notes where a function lies. */
  noteCode({ source, artificial, isContained, highestLine, rows, rowsStart, rowsEnd }: FunctionPlan): void {
    this.noteLine(source, isContained && !artificial ? highestLine : 0);
    for (let row = rowsStart; !isContained && row < rowsEnd; row = nextRow(rows, row))
      this.noteLine(rowSource(rows, row), artificial ? 0 : rowLine(rows, row));
  }

  private noteLine(number: number, line: number): void {
    const source = this.all[number];
    source.hasCode = true;
    source.lastLine = Math.max(source.lastLine, line);
  }
}

/** Several sources may have one path, such as a header and its copy. Make this once their paths are final. */
export class SourcesByPath {
  private readonly byPath: Map<string, MeasuredSource[]>;

  constructor(readonly all: readonly MeasuredSource[]) {
    this.byPath = groupsByKey(all, ({ path }) => path);
  }

  at(path: string): readonly MeasuredSource[] {
    return this.byPath.get(path) ?? [];
  }
}

/**
 * Whether `object` is a better one than `other` to ask for the flags of a source. One that compiles the source itself
 * is. Otherwise their paths decide, so that the order of the objects does not show.
 */
function standsBetterFor(path: string, object: SourceObject, other: SourceObject | undefined): boolean {
  if (!other) return true;
  const isOwn = object.unit === path;
  if (isOwn !== (other.unit === path)) return isOwn;
  return object.notes === other.notes ? object.unit < other.unit : object.notes < other.notes;
}
