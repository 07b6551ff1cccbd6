import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";

import { PROJECT, scratch, tsgcov } from "../support/cli.js";
import { exampleCopy } from "../support/example.js";
import { FIXTURES, PROGRAMS } from "../support/fixtures.js";
import { parseReport } from "../support/imported.js";
import { cleanReport, report } from "../support/report.js";

const section = (...records) => ["TN:", "SF:a.c", ...records, "end_of_record", ""].join("\n");
const write = (args, format, path) => tsgcov(["report", ...args, "-f", `${format}=${path}`]).status;

describe("lcov dialects", () => {
  test("functions come with end lines, as aliases, and with commas in their names", () => {
    const [{ functions }] = parseReport(
      section("FN:1,f", "FN:3,5,g(int, int)", "FNDA:2,g(int, int)", "FNL:0,7,9", "FNA:0,4,h", "FNA:0,0,i"),
    );
    expect(functions.map(({ name, line, endLine, count }) => [name, line, endLine, count])).toEqual([
      ["f", 1, 0, 0],
      ["g(int, int)", 3, 5, 2],
      ["h", 7, 9, 4],
      ["i", 7, 9, 0],
    ]);
  });

  test("branches come out of order, marked, and named by expressions", () => {
    const [{ branches }] = parseReport(
      section("BRDA:1,e0,1,-", "BRDA:1,0,0,3", "BRDA:2,7,f(a, b) == 1,2", "BRDA:2,7,else,0", "BRDA:3,U0,0,0"),
    );
    expect(branches).toEqual([
      { line: 1, owner: "", block: 0, counts: [3, null], throws: [1] },
      { line: 2, owner: "", block: 7, counts: [2, 0], throws: [] },
    ]);
  });

  test("lines come with checksums, exponents and negative counts, and sections repeat", () => {
    const [{ lines }] = parseReport(section("VER:1", "DA:2,1e+3,abc", "DA:1,-4") + section("DA:2,5"));
    expect(lines).toEqual({ numbers: [1, 2], counts: [0, 1005] });
  });

  test.each([
    [section("DA:1"), "x: line 3: a malformed DA record"],
    ["DA:1,1\n", "x: line 1: DA comes before any SF"],
    ["SF:a.c\nDA:1,1\n", "cut short"],
    ["int main() {}\n", "x: line 1: not a record of an lcov file"],
  ])("%j is refused", (text, message) => {
    expect(() => parseReport(text)).toThrow(message);
  });
});

describe.each([[[]], [["--raw"]]])("its own output, with %j", (flags) => {
  const build = [join(FIXTURES, "gcc-16"), "--root", PROGRAMS, ...flags];

  test.each(["lcov", "lcov2", "json"])("%s reads back as the same lcov", (format) => {
    const path = join(scratch(), "stored");
    expect(write(build, format, path)).toBe(0);
    expect(report([path, "--root", PROGRAMS, ...flags]).lcov).toBe(report(build).lcov);
  });

  test.each(["lcov2", "json"])("%s reads back as itself", (format) => {
    const [first, second] = ["first", "second"].map((name) => join(scratch(), name));
    write(build, format, first);
    write([first, "--root", PROGRAMS, ...flags], format, second);
    expect(readFileSync(second, "utf8")).toBe(readFileSync(first, "utf8"));
  });

  test("JSON shards join to the report of the whole, conditions and paths included", () => {
    const folder = scratch();
    const parts = ["gcc-12", "gcc-15", "gcc-16"].map((name) => join(FIXTURES, name));
    const shards = parts.map((_, i) => join(folder, `${i}.json`));
    // Optimized code may get names beside another build of it that it does not get alone.
    const chosen = ["--root", PROGRAMS, "--exclude", "inlined.c", ...flags];
    parts.forEach((part, i) => write([part, ...chosen], "json", shards[i]));
    const whole = tsgcov(["report", ...parts, ...chosen, "-f", "json=-"]).stdout;
    expect(JSON.parse(whole).totals.paths.covered).toBeGreaterThan(0);
    expect(tsgcov(["report", ...shards, ...flags, "-f", "json=-"]).stdout).toBe(whole);
  });
});

test("the JSON report follows its schema", () => {
  const validate = new Ajv().compile(
    JSON.parse(readFileSync(join(PROJECT, "schema/report.schema.json"), "utf8")),
  );
  validate(
    JSON.parse(tsgcov(["report", join(FIXTURES, "gcc-16"), "--root", PROGRAMS, "-f", "json=-"]).stdout),
  );
  expect(validate.errors).toBeNull();
});

test("a report of format version 1 opens whole", () => {
  const path = join(import.meta.dirname, "report-v1.json");
  const withoutTotals = (text) => JSON.parse(text, (key, value) => (key === "totals" ? undefined : value));
  expect(withoutTotals(tsgcov(["report", path, "-f", "json=-"]).stdout)).toEqual(
    withoutTotals(readFileSync(path, "utf8")),
  );
});

test.each([
  ['{"format":"tsgcov","version":2}', "format version 2"],
  ['{"files":[]}', "not a report of tsgcov"],
  [
    '{"format":"tsgcov","version":1,"root":"/","files":[{"path":"a","lines":[{"line":1,"count":-1}]}]}',
    "files[0].lines[0].count: it must be a whole number",
  ],
  ['{"format":', "not valid JSON"],
])("the JSON %s is refused", (text, message) => {
  expect(() => parseReport(text)).toThrow(message);
});

test("an empty report among others is named", () => {
  const folder = exampleCopy({ "shard.json": "" });
  expect(report(["build", "shard.json"], folder)).toMatchObject({
    status: 3,
    messages: expect.stringContaining("shard.json: it is empty"),
  });
});

test("an lcov file and the build that it came from sum to twice the counts", () => {
  const build = [join(FIXTURES, "gcc-12/classes.gcno"), "--root", PROGRAMS];
  const path = join(scratch(), "once.info");
  write(build, "lcov", path);
  const doubled = JSON.parse(JSON.stringify(cleanReport(build)), (_, value) =>
    typeof value === "number" ? 2 * value : value,
  );
  expect(cleanReport([path, ...build])).toEqual(doubled);
});

test.each([
  ["a BOM", (text) => `\ufeff${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["blank lines", (text) => `\n${text.replaceAll("\n", "\n\n")}`],
])("text inputs with %s read as clean ones", (_, change) => {
  const folder = exampleCopy();
  const texts = {
    "a.info": report(["build"], folder).lcov,
    "a.json": tsgcov(["report", "-f", "json=-"], { cwd: folder }).stdout,
    "a.diff": "--- a/src/main.c\n+++ b/src/main.c\n@@ -18,2 +18,3 @@\n one\n+two\n three\n",
    "tsgcov.toml": 'exclude = ["stack.c"]\ndiff = "a.diff"\n',
  };
  const run = (encode) => {
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), encode(text));
    return tsgcov(["report", "a.info", "a.json", "-f", "text"], { cwd: folder });
  };
  const clean = run(String);
  expect(clean.stdout).toContain("src/main.c: 19");
  expect(run(change)).toEqual(clean);
});
