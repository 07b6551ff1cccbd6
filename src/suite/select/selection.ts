import { append, cached, compareText } from "../../base/lists.js";
import { reach } from "../project/includes.js";
import type { ListedTest } from "../runners/runner.js";

/** Some tests, and why each was chosen. */
export class Selection {
  readonly names = new Set<string>();
  /** A test may be in several groups. */
  readonly groups = new Map<string, Set<string>>();

  add(reason: string, names: readonly string[]): void {
    if (names.length === 0) return;
    const group = cached(this.groups, reason, () => new Set<string>());
    for (const name of names) {
      group.add(name);
      this.names.add(name);
    }
  }

  sorted(): string[] {
    return [...this.names].sort(compareText);
  }

  /** A test that must run after a chosen one may read what that one wrote. */
  addDependents(tests: readonly ListedTest[]): void {
    const followers = new Map<string, string[]>();
    for (const { name, after } of tests) for (const earlier of after) append(followers, earlier, name);
    this.addReached("must run after a chosen test", followers, tests);
  }

  addPrerequisites(tests: readonly ListedTest[]): void {
    const needs = new Map(tests.map(({ name, needs }) => [name, needs]));
    this.addReached("must run before a chosen test", needs, tests);
  }

  private addReached(
    reason: string,
    links: ReadonlyMap<string, string[]>,
    tests: readonly ListedTest[],
  ): void {
    const reached = reach(this.names, links);
    this.add(
      reason,
      tests.map(({ name }) => name).filter((name) => reached.has(name) && !this.names.has(name)),
    );
  }
}
