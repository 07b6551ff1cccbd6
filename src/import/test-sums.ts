import { append } from "../base/lists.js";
import type { FileTests } from "../coverage/model.js";

/** Lines that the same tests ran. */
interface Group {
  tests: number[];
  size: number;
}

/**
 * Which tests ran the lines of one source, while an lcov file gives them test by test. A test splits each group of
 * which it ran only a part, so adding one takes time for its own lines alone.
 */
export class TestSums {
  private readonly positions = new Map<string, number>();
  private readonly groupOf = new Map<number, Group>();

  /** No line may be given twice in one call. */
  add(name: string, lines: readonly number[]): void {
    const isKnown = this.positions.has(name);
    if (!isKnown) this.positions.set(name, this.positions.size);
    const test = this.positions.get(name)!;
    for (const [group, run] of this.byGroup(lines)) {
      if (isKnown && group?.tests.includes(test)) continue;
      if (group?.size === run.length) group.tests.push(test);
      else {
        const part = { tests: [...(group?.tests ?? []), test], size: run.length };
        if (group) group.size -= run.length;
        for (const line of run) this.groupOf.set(line, part);
      }
    }
  }

  /** Its lists are in no order, so it must go through `mergeTests`. */
  finish(): FileTests {
    const groups = Array.from(this.byGroup(this.groupOf.keys()), ([group, lines]) => ({
      tests: group!.tests,
      lines,
    }));
    return { names: [...this.positions.keys()], groups };
  }

  private byGroup(lines: Iterable<number>): Map<Group | undefined, number[]> {
    const linesOf = new Map<Group | undefined, number[]>();
    for (const line of lines) append(linesOf, this.groupOf.get(line), line);
    return linesOf;
  }
}
