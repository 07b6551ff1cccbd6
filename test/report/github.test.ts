import { realpathSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { scratch } from "../support/cli.js";
import { bothWays, namedReport, namedSet } from "../support/named-report.js";
import { fileWith, rendered, reportOf } from "../support/sample-report.js";

beforeEach(() => void vi.stubEnv("GITHUB_WORKSPACE", ""));
afterEach(() => void vi.unstubAllEnvs());

/** The commands as GitHub's runner reads them: a line each, split at "::", "," and "=", and then unescaped. */
async function annotations(report) {
  const unescape = (text, codes) => text.replace(new RegExp(`%(${codes})`, "g"), decodeURIComponent);
  return (await rendered("github", report))
    .split(/\r\n?|\n/)
    .slice(0, -1)
    .map((line) => {
      const [, level, properties, message] = /^::(\w+) (.*?)::(.*)$/s.exec(line);
      const pairs = properties.split(",").map((pair) => /^(\w+)=(.*)$/s.exec(pair));
      const values = pairs.map(([, key, value]) => [key, unescape(value, "0D|0A|3A|2C|25")]);
      return { level, ...Object.fromEntries(values), message: unescape(message, "0D|0A|25") };
    });
}

/** A file in which every other line is missed. */
function withMisses(path, misses) {
  return fileWith(path, Object.fromEntries(Array.from({ length: 2 * misses }, (_, i) => [i + 1, i % 2])));
}

test("annotates the missed lines and the named branches that a change touches", async () => {
  expect(await rendered("github", namedReport({ changes: new Map([["scan.c", [2, 3, 8]]]) }))).toBe(
    "::warning file=scan.c,line=3,endLine=3,title=Not covered::Line 3 never ran\n" +
      "::warning file=scan.c,line=2,endLine=2,title=Not fully covered::`n < 0` was never true\n",
  );
});

test("prints nothing for a change that is covered", async () => {
  expect(await rendered("github", namedReport({ changes: new Map([["scan.c", [8]]]) }))).toBe("");
});

test("without a diff it takes all lines, the longest run first", async () => {
  const found = await annotations(reportOf("/p", [fileWith("a.c", { 1: 0, 2: 1, 4: 0, 7: 0 })]));
  expect(found).toMatchObject([
    { line: "4", endLine: "7", message: "Lines 4-7 never ran" },
    { line: "1", endLine: "1" },
  ]);
});

test("a path and a condition come through as they are, and start no command", async () => {
  const [path, source] = ["a,line=9::b%0A.c", 'if (n %25 == f("::error::%0A") || z)'];
  const piece = 'n %25 == f("::error::%0A")';
  const branches = [namedSet(source, 1, [...bothWays(piece, 0, 1), ...bothWays("z", 0, 1)])];
  const files = [fileWith(path, { 1: 1 }, { branches }), fileWith("b\r\n::error::c", { 1: 0 })];
  expect(await annotations(reportOf(scratch({ [path]: source }), files))).toMatchObject([
    { file: "b??::error::c" },
    { file: path, line: "1", message: `\`${piece}\` was never true\n\`z\` was never true` },
  ]);
});

test("twenty places are ten warnings and ten notices", async () => {
  const found = await annotations(reportOf("/p", [withMisses("a.c", 20)]));
  expect(found.map(({ level, file }) => `${level} ${file}`)).toEqual([
    ...Array(10).fill("warning a.c"),
    ...Array(10).fill("notice a.c"),
  ]);
});

test("the last notice counts the places beyond the limit, and lists as many as fit", async () => {
  const found = await annotations(reportOf("/p", [withMisses("a.c", 1000)]));
  expect(found).toHaveLength(20);
  const { level, title, message } = found[19];
  expect([level, title]).toEqual(["notice", "981 more places are not covered"]);
  expect(message).toMatch(/^a\.c:39: Line 39 never ran\n.*never ran\n…$/s);
  expect(message.length).toBeLessThanOrEqual(4096);
});

test("paths start at the top of the repository that was checked out, whatever the root", async () => {
  const workspace = realpathSync(
    scratch({ "repo/.git/HEAD": "", "repo/lib/.git": "", "repo/lib/src/a.c": "" }),
  );
  const fileFrom = async (root, path) =>
    (await annotations(reportOf(join(workspace, root), [fileWith(path, { 1: 0 })])))[0].file;
  expect(await fileFrom("repo/app", "a.c")).toBe("app/a.c");
  expect(await fileFrom("repo", "lib/src/a.c")).toBe("lib/src/a.c");
  vi.stubEnv("GITHUB_WORKSPACE", workspace);
  expect(await fileFrom("repo/lib/src", "a.c")).toBe("lib/src/a.c");
});
