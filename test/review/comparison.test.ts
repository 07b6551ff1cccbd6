// Baselines whose earlier text is known from a diff, or not at all. test/system/review.test.ts has those from git.
import { join } from "node:path";
import { expect, test } from "vitest";
import { digestOf } from "../../src/coverage/digest.js";
import { editsBetween } from "../../src/git/edits.js";
import { compare } from "../../src/review/comparison.js";
import { scratch } from "../support/cli.js";
import { bothWays, namedSet } from "../support/named-report.js";
import { fileWith, functionWith, rendered, reportOf } from "../support/sample-report.js";

const F = "int f(int n) {\n  if (n < 0)\n    return -1;\n  return 0;\n}\n";
const G = "int g(int n) {\n  n *= 2;\n  n += 3;\n  return 0;\n}\n";

/** A file whose `f` follows `lead`, and was called with so many negative and other numbers. */
function withF(lead, [negative, other], path = "a.c") {
  const [text, at] = [lead + F, lead.split("\n").length];
  const calls = negative + other;
  const counts = { [at]: calls, [at + 1]: calls, [at + 2]: negative, [at + 3]: other };
  const branches = [namedSet(text, at + 1, bothWays("n < 0", negative, other))];
  const functions = [functionWith(at, at + 4, { f: calls })];
  return { text, file: fileWith(path, counts, { digest: digestOf(Buffer.from(text)), functions, branches }) };
}

const withG = (count) => ({
  text: G,
  file: fileWith(
    "a.c",
    { 1: count, 2: count, 3: count, 4: count },
    { digest: digestOf(Buffer.from(G)), functions: [functionWith(1, 5, { g: count })] },
  ),
});

/** Each side is a list of files with their texts. The diff pairs them in their order. */
function reviewed(before, after, hasDiff = true) {
  const root = scratch(Object.fromEntries(after.map(({ file, text }) => [file.path, text])));
  const changes = before.map(({ file, text }, i) => ({
    oldPath: join(root, file.path),
    path: join(root, after[i].file.path),
    edits: editsBetween(text.split("\n"), after[i].text.split("\n")),
  }));
  const report = reportOf(
    root,
    after.map(({ file }) => file).filter(({ lines }) => lines.numbers.length > 0),
  );
  const baseline = { name: "main.json", coverage: { root, files: before.map(({ file }) => file) } };
  return {
    ...report,
    ...compare(report.coverage, baseline, hasDiff ? changes : [], () => true),
  };
}

const summaryOf = async (report) => (await rendered("text", report)).replace(/^.*\n(?=Lost)/s, "");
const LOST = "Lost: 1 line and 1 outcome\n  a.c: 4\n  a.c:3: `n < 0` is no longer true in any test\n";

test("losses and gains are followed through a change, into each format", async () => {
  const report = reviewed([withF("", [1, 0])], [withF("// New.\n", [0, 1])]);
  expect(await summaryOf(report)).toBe(
    `${LOST}Gained: 1 line and 1 outcome\n  a.c: 5\n  a.c:3: \`n < 0\` is now false in a test\n`,
  );
  expect(await rendered("markdown", report)).toMatch(
    /### Lost: 1 line and 1 outcome\n\n- `a.c`: 4\n- `a.c:3`: `n < 0` is no longer true.*<summary>Gained: 1 line/s,
  );
  expect((await rendered("github", report)).split("\n")).toEqual([
    "::warning file=a.c,line=4,endLine=4,title=No longer covered::Line 4 no longer runs in any test",
    "::warning file=a.c,line=3,endLine=3,title=No longer covered::`n < 0` is no longer true in any test",
    "::notice title=Gained 1 line and 1 outcome::a.c:5: Line 5 now runs%0Aa.c:3: `n < 0` is now false in a test",
    "",
  ]);
  expect(
    JSON.parse(await rendered("gaps-json", report)).gaps.map(({ line, status }) => `${line} ${status}`),
  ).toEqual(["3 lost", "4 lost"]);
});

test("a renamed file is compared with what it was, without a diff too", async () => {
  const text = await rendered("text", reviewed([withF("", [1, 1], "old.c")], [withF("", [0, 1])], false));
  expect(text).toMatch(/^old\.c => a\.c +-25\.0 .*^Lost: 1 line and 1 outcome$/ms);
});

test("a function is followed into another file", async () => {
  expect(await summaryOf(reviewed([withF("", [1, 1])], [withG(1), withF("", [0, 1], "b.c")]))).toMatch(
    /^Lost: 1 line and 1 outcome\n {2}b\.c: 3\n/,
  );
});

test("a new function that has a line in common with a deleted one has lost nothing", async () => {
  expect(await summaryOf(reviewed([withF("", [1, 1])], [withG(0)]))).toBe("Lost: nothing\n");
});

test("code that is still written but no longer compiled is lost", async () => {
  const report = reviewed(
    [withF("", [0, 1], "b.h"), withG(1)],
    [{ text: F, file: fileWith("b.h", {}) }, withG(1)],
  );
  expect(report.comparison.lost.get("b.h").lines).toEqual([1, 2, 4]);
  expect(await rendered("gaps", report)).toMatch(/^\S*b\.h:1:1: warning: `f` is no longer compiled\n$/);
});

/** As an lcov file has it. */
const unnamed = ({ text, file }) => ({
  text,
  file: {
    ...file,
    digest: undefined,
    branches: file.branches.map((set) => ({ ...set, outcomes: undefined })),
  },
});

test("a baseline without digests or names is followed where its functions fit", async () => {
  expect(await summaryOf(reviewed([unnamed(withF("", [1, 1]))], [withF("// New.\n", [0, 1])]))).toBe(LOST);
});

test.each([
  ["a digest", withF("", [1, 1])],
  ["none", unnamed(withF("", [1, 1]))],
])("a baseline with %s whose text cannot be matched says so, and claims nothing", async (_, before) => {
  const report = reviewed([before], [withF("// New.\n", [0, 1])], false);
  expect(report.comparison.doubts).toEqual([expect.stringContaining("of a.c cannot be matched")]);
  expect(await summaryOf(report)).toBe("Lost, as far as is known: nothing\n");
});

test("without the sources, a file that the report lacks is not taken for deleted", () => {
  const files = [withF("", [1, 1]).file, { ...withG(1).file, path: "b.c" }];
  const baseline = { name: "main.json", coverage: { root: "/absent", files } };
  const { comparison } = compare({ root: "/absent", files: [files[0]] }, baseline, [], () => true);
  expect(comparison.doubts).toEqual([expect.stringContaining("of b.c cannot be matched")]);
});

test("a lost term within a macro is named with it", async () => {
  const inMacro = ({ text, file }) => {
    const [set] = file.branches;
    const outcomes = set.outcomes.map((outcome) => ({
      ...outcome,
      kind: "macro",
      condition: "x > 1",
      when: outcome.kind === "true",
    }));
    return { text, file: { ...file, branches: [{ ...set, outcomes }] } };
  };
  const report = reviewed([inMacro(withF("", [1, 1]))], [inMacro(withF("", [0, 1]))]);
  expect(await summaryOf(report)).toContain("a.c:2: `x > 1` in `n < 0` is no longer true in any test");
});
