import { append, cached, compareText } from "../../base/lists.js";
import type { ListedTest } from "../runners/runner.js";

/** Some tests, and why each was chosen. */
export class Selection {
  readonly names = new Set<string>();
  /** A test may be in several groups. */
  readonly groups = new Map<string, Set<string>>();
  /** Whether a file that no counts explain has chosen all tests. The user may know that it needs none. */
  hasUnexplainedFile = false;

  add(reason: string, names: readonly string[], isUnexplainedFile = false): void {
    if (names.length === 0) return;
    this.hasUnexplainedFile ||= isUnexplainedFile;
    const group = cached(this.groups, reason, () => new Set<string>());
    for (const name of names) {
      group.add(name);
      this.names.add(name);
    }
  }

  sorted(): string[] {
    return [...this.names].sort(compareText);
  }

  /** Adds the tests that must run with the chosen ones. `serves` says whether a test may leave a server running. */
  addNeighbours(tests: readonly ListedTest[], serves: (name: string) => boolean): void {
    const followers = new Map<string, string[]>();
    for (const { name, after } of tests) for (const earlier of after) append(followers, earlier, name);
    // A test that must run after a chosen one may read what that one wrote.
    this.addReached("must run after a chosen test", this.names, followers, tests);
    // A server's counts are those of all its clients, and its new record would lack the clients that are left out.
    for (let size = -1; size < this.names.size;) {
      this.addPrerequisites(tests);
      size = this.names.size;
      this.addReached(
        "may use a server that a chosen test starts",
        [...this.names].filter(serves),
        followers,
        tests,
      );
    }
  }

  addPrerequisites(tests: readonly ListedTest[]): void {
    const needs = new Map(tests.map(({ name, needs }) => [name, needs]));
    this.addReached("must run before a chosen test", this.names, needs, tests);
  }

  private addReached(
    reason: string,
    starts: Iterable<string>,
    links: ReadonlyMap<string, string[]>,
    tests: readonly ListedTest[],
  ): void {
    const reached = new Set(starts);
    for (const each of reached) for (const next of links.get(each) ?? []) reached.add(next);
    this.add(
      reason,
      tests.map(({ name }) => name).filter((name) => reached.has(name) && !this.names.has(name)),
    );
  }
}
