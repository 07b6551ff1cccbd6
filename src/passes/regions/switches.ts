// The outcomes of a function's `switch` statements. In the map each label is a branch with two sides, and a `default`
// that is not written is a branch at the switch's expression. In a report each run of labels is one outcome, on the
// switch's line.
import { isEmpty, type Region } from "../../llvm/regions.js";
import type { Extent } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import { outcomeAt, type Way, wayOf } from "./items.js";
import type { Places } from "./places.js";
import type { CodeText, SwitchStatement } from "./text.js";

export class Switches {
  private readonly byFile: (SwitchStatement[] | undefined)[] = [];
  private readonly unwrittenDefaults: Way[] = [];
  /** The latest label, which the next may share its code with. */
  private latest: { way: Way; file: number; start: number; next: number } | undefined;

  constructor(private readonly places: Places) {}

  /** Whether a branch is a label, or a `default` that is not written. */
  isLabelOrDefault(branch: Region): boolean {
    const text = isEmpty(branch) ? undefined : this.places.textOf(branch.file);
    if (!text) return false;
    const range = text.rangeOf(branch);
    return text.isLabel(range.start) || this.withSubject(branch.file, text, text.term(range)) !== undefined;
  }

  /** The switch that has this term as its whole expression. */
  withSubject(file: number, text: CodeText, { start, end }: Extent): SwitchStatement | undefined {
    if (!text.mayBeSubject(start)) return undefined;
    return this.inFile(file, text).find(({ subject }) => {
      const term = subject.start <= start && end <= subject.end && text.term(subject);
      return term && term.start === start && term.end === end;
    });
  }

  /** The innermost switch whose body holds an offset. */
  around(file: number, text: CodeText, offset: number): SwitchStatement | undefined {
    return this.inFile(file, text).findLast(({ subject, end }) => subject.end <= offset && offset < end);
  }

  /** The way of a label in the function's own text. Undefined if it follows another label, whose way it then joins. */
  labelAt(branch: Region, text: CodeText, { start, end }: Extent): Way | undefined {
    const { latest } = this;
    const { file } = branch;
    const colon = text.tokenAt(text.endOfCall(end));
    const next = colon.code === code.COLON ? text.tokenAt(colon.end).start : -1;
    const kind = text.isWordAt(start, "default") ? "default" : "case";
    if (latest?.file === file && latest.next === start) {
      const { way } = latest;
      way.outcome = outcomeAt(
        kind === "default" ? kind : way.outcome!.kind,
        text.spanOf({ start: latest.start, end }),
      );
      way.region = branch;
      way.count += branch.count;
      way.wasReached ||= branch.count > 0;
      latest.next = next;
      return undefined;
    }
    const line = this.around(file, text, start)?.line ?? branch.line;
    const way = wayOf(
      this.places.fn.paths[file],
      line,
      outcomeAt(kind, text.spanOf({ start, end })),
      branch,
      true,
    );
    this.latest = { way, file, start, next };
    return way;
  }

  /** Notes a way whose count `countDefaults` is to set. */
  asUnwrittenDefault(way: Way): Way {
    this.unwrittenDefaults.push(way);
    return way;
  }

  /**
   * The branch of a `default` that is not written has the sum of the labels on its other side. Which side that is
   * changed with clang 20, and the map does not say who wrote it.
   */
  countDefaults(branches: readonly Region[]): void {
    if (this.unwrittenDefaults.length === 0) return;
    const sums = new Map<SwitchStatement | undefined, number>();
    for (const branch of branches) {
      const text = this.places.textOf(branch.file);
      if (!text?.isLabel(text.offsetOf(branch.line, branch.column))) continue;
      const host = this.hostOf(branch, ({ subject, end }, offset) => subject.end <= offset && offset < end);
      sums.set(host, (sums.get(host) ?? 0) + branch.count);
    }
    for (const way of this.unwrittenDefaults) {
      const { count, falseCount } = way.region;
      const sum =
        sums.get(
          this.hostOf(way.region, ({ subject }, offset) => subject.start <= offset && offset < subject.end),
        ) ?? 0;
      way.count = falseCount === sum ? count : count === sum ? falseCount : Math.min(count, falseCount);
    }
  }

  /** The innermost switch that `holds` the start of a branch, or of the call of a macro around it. */
  private hostOf(
    branch: Region,
    holds: (host: SwitchStatement, offset: number) => boolean,
  ): SwitchStatement | undefined {
    for (let region: Region | undefined = branch; region; region = this.places.expansions[region.file]) {
      const { file, line, column } = region;
      const text = this.places.textOf(file);
      const host =
        text && this.inFile(file, text).findLast((each) => holds(each, text.offsetOf(line, column)));
      if (host) return host;
    }
    return undefined;
  }

  private inFile(file: number, text: CodeText): SwitchStatement[] {
    return (this.byFile[file] ??= text.statementsIn(this.places.rangeOf(file, text)).switches);
  }
}
