import { expect, test } from "vitest";
import { scratch } from "../support/cli.js";
import { bothWays, namedReport, namedSet } from "../support/named-report.js";
import { fileWith, rendered, reportOf, sampleReport } from "../support/sample-report.js";

test("gives the totals, then the files with the most missed lines first", async () => {
  const text = await rendered("markdown", sampleReport("/p"));
  expect(text).toContain("## Coverage: 58.3% of lines");
  expect(text).toContain("| Functions | 🟡 75.0% | 3 / 4 |");
  expect(text).toContain("| Conditions | 🔴 25.0% | 1 / 4 |");
  expect(text).toMatch(/\| `src\/main.c` \| 42.9% \(3\/7\) .* \| 5, 8-11 \|\n\| `gone.c` /);
});

test("with a diff, gives the coverage of the changed lines alone", async () => {
  const changes = new Map([["src/main.c", [1, 5, 6, 7]]]);
  const text = await rendered("markdown", sampleReport("/p", { changes }));
  expect(text).toContain("### Changed lines: 50.0% (1/2)");
  expect(text).toContain("| `src/main.c` | 50.0% (1/2) | 100.0% (2/2) | 5 |");
  expect(await rendered("markdown", sampleReport("/p", { changes: new Map() }))).toContain(
    "changes no line of code",
  );
});

test("with a baseline, gives each change, the worst first", async () => {
  const same = fileWith("same.c");
  const baseline = { root: "/p", files: [fileWith("old.c"), same, fileWith("worse.c")] };
  const files = [fileWith("new.c"), same, fileWith("worse.c", { 1: 1, 2: 0 })];
  const text = await rendered("markdown", reportOf("/p", files, { baseline }));
  expect(text).toContain("| Lines | 🟡 75.0% | 3 / 4 | 100.0% | -25.0 |");
  expect(text).toContain(
    "--: |\n| `worse.c` | 50.0% (-50.0) | - | - |\n| `new.c` | 100.0% (new) | - | - |\n| `old.c` | gone | - | - |\n\n",
  );
});

test.each([
  ["@team/__init__<b>.c", "`@team/__init__<b>.c`"],
  ["a|b`<i>", "<code>a&#124;b&#96;&#60;i&#62;</code>"],
  ["a\n# b", "`a\ufffd# b`"],
])("the name %j stays text", async (path, expected) => {
  expect(await rendered("markdown", reportOf("/p", [fileWith(path)]))).toContain(`\n| ${expected} | 100.0%`);
});

test("a large report fits in a GitHub comment, and says how many files it leaves out", async () => {
  const files = Array.from({ length: 3000 }, (_, i) => fileWith(`${"deep/".repeat(20)}${i}.c`, { 1: 0 }));
  const changes = new Map(files.map(({ path }) => [path, [1]]));
  const text = await rendered(
    "markdown",
    reportOf("/p", files, { changes, baseline: { root: "/p", files: [] } }),
  );
  expect(text.length).toBeLessThan(65_536);
  const list = text.slice(text.indexOf("<details>"));
  expect(list.match(/^\| `/gm).length + Number(/And ([\d,]+) more/.exec(list)[1].replace(",", ""))).toBe(
    3000,
  );
});

test("with a diff, says each missed outcome in words", async () => {
  const text = await rendered("markdown", namedReport({ changes: new Map([["scan.c", [2, 4]]]) }));
  expect(text).toContain(
    "\n\n- `scan.c:2`: `n < 0` was never true\n- `scan.c:4`: `case EOF` was never taken\n\n",
  );
});

test("a condition stays text", async () => {
  const source = "if (a | '`' <b>[c](d))";
  const branches = [namedSet(source, 1, bothWays("a | '`' <b>[c](d)", 0, 1))];
  const report = reportOf(scratch({ "a.c": source }), [fileWith("a.c", { 1: 1 }, { branches })]);
  expect(await rendered("markdown", { ...report, changes: new Map([["a.c", [1]]]) })).toMatch(
    /: <code>a &#124; &#39;&#96;&#39; [\w&#;]+<\/code> was never true/,
  );
});

test("names the code that was never compiled", async () => {
  expect(await rendered("markdown", namedReport())).toContain(
    "2 files with code that was never compiled</summary>\n\n- `port.c`\n- `scan.c`: `spare`\n",
  );
});
