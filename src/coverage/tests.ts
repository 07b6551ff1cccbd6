// Which tests ran which lines of a file. Neighbouring lines are mostly run by the same tests, so lines are
// grouped by their set of tests, and a test is known by its position in the file's list of names.
import { append, cached, compareText } from "../base/lists.js";
import { type FileTests, type SuiteTest, TEST_COUNTS, TEST_OUTCOMES, type TestGroup } from "./model.js";

/**
 * The union, in the model's form. The parts may be in any order inside, and may repeat names and lines.
 * Undefined when no test ran any line. One call for many parts is much quicker than one for each.
 */
export function mergeTests(parts: readonly (FileTests | undefined)[]): FileTests | undefined {
  const groups = parts.flatMap((part) =>
    (part?.groups ?? [])
      .filter(({ tests, lines }) => tests.length > 0 && lines.length > 0)
      .map(({ tests, lines }) => ({ names: tests.map((test) => part!.names[test]), lines })),
  );
  if (groups.length === 0) return undefined;
  const distinct = new Set<string>();
  for (const group of groups) for (const name of group.names) distinct.add(name);
  const names = [...distinct].sort(compareText);
  const positions = new Map(names.map((name, position) => [name, position]));
  const members = groups.map((group) => group.names.map((name) => positions.get(name)!));

  const groupsOfLine = new Map<number, number[]>();
  groups.forEach(({ lines }, group) => lines.forEach((line) => append(groupsOfLine, line, group)));
  // Lines that were in the same groups get the same tests, so each union is worked out once.
  const byOldGroups = new Map<string, TestGroup>();
  const byTests = new Map<string, TestGroup>();
  for (const line of [...groupsOfLine.keys()].sort((a, b) => a - b)) {
    const oldGroups = groupsOfLine.get(line)!;
    const testGroup = cached(byOldGroups, oldGroups.join(), () => {
      const tests = [...new Set(oldGroups.flatMap((group) => members[group]))].sort((a, b) => a - b);
      return cached(byTests, tests.join(), () => ({ tests, lines: [] }));
    });
    testGroup.lines.push(line);
  }
  return { names, groups: [...byTests.values()] };
}

/** The part that lies on the wanted lines. */
export function testsOnLines(tests: FileTests, wanted: (line: number) => boolean): FileTests | undefined {
  const groups = tests.groups.map((group) => ({ ...group, lines: group.lines.filter(wanted) }));
  return mergeTests([{ names: tests.names, groups }]);
}

/** The file with these tests in place of its own. With none, it has no such field. */
export function withTests<File extends { tests?: FileTests }>(
  file: File,
  tests: FileTests | undefined,
): File {
  const result = { ...file, tests };
  if (!tests) delete result.tests;
  return result;
}

/** The tests of several shards, by name. Undefined when none has a list. */
export function mergeSuiteTests(
  lists: readonly (readonly SuiteTest[] | undefined)[],
): SuiteTest[] | undefined {
  if (!lists.some(Boolean)) return undefined;
  const first = <T>(order: readonly T[], a: T, b: T): T => (order.indexOf(a) <= order.indexOf(b) ? a : b);
  const byName = new Map<string, SuiteTest>();
  for (const test of lists.flatMap((list) => list ?? [])) {
    const { name, outcome, counts } = byName.get(test.name) ?? test;
    byName.set(name, {
      name,
      outcome: first(TEST_OUTCOMES, outcome, test.outcome),
      counts: first(TEST_COUNTS, counts, test.counts),
    });
  }
  return [...byName.values()].sort((a, b) => compareText(a.name, b.name));
}
