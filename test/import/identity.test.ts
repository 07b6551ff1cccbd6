// What makes two reports' files one file, and their branches the same branches.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";

import { digestOf } from "../../src/coverage/digest.js";
import { functionId } from "../../src/coverage/function-id.js";
import { emptyFile } from "../../src/coverage/model.js";
import { readReport } from "../../src/import/reports.js";
import { collect, totalsOf, writeReport } from "../../src/index.js";
import { scratch, tsgcov } from "../support/cli.js";

const lcov = (path, ...records) => ["TN:", `SF:${path}`, ...records, "end_of_record", ""].join("\n");
const lines = (...pairs) => pairs.map((pair) => `DA:${pair}`);

/** A report of tsgcov's with one source, whose line 1 ran `count` times. */
function shard({ root = "/runner/checkout", rootInRepository = "", path = "a.c", text = "", count = 1 }) {
  const file = { ...emptyFile(path), digest: digestOf(Buffer.from(text)), lines: [{ line: 1, count }] };
  return JSON.stringify({ format: "tsgcov", version: 1, root, rootInRepository, files: [file] });
}

async function joined(files, inputs) {
  const top = scratch({ ".git/HEAD": "", ...files });
  const { coverage, problems } = await collect(inputs.map((name) => join(top, name)));
  const counts = Object.fromEntries(coverage.files.map(({ path, lines }) => [path, lines.counts]));
  return { coverage, counts, kinds: problems.map(({ kind }) => kind) };
}

test("a digest is git's id of the text, with either line end", () => {
  // From `printf 'a\n' | git hash-object --stdin`.
  const id = "78981922613b2afb6025042ff6bd878ac1994e85";
  expect(["a\n", "a\r\n"].map((text) => digestOf(Buffer.from(text)))).toEqual([id, id]);
});

describe("counts of another text", () => {
  const REPORTS = {
    "new.json": shard({ text: "new", count: 0 }),
    "old.json": shard({ text: "old", count: 5 }),
  };

  test.each([
    ["the checkout's text stands", { "a.c": "old" }, [5]],
    ["without a checkout, the one with the most to test", {}, [0]],
  ])("are left out: %s", async (_, checkout, expected) => {
    const { counts, kinds } = await joined({ ...REPORTS, ...checkout }, Object.keys(REPORTS));
    expect([Object.values(counts), kinds]).toEqual([[expected], ["other-revision"]]);
  });

  test("make the command fail", () => {
    expect(tsgcov(["report", "new.json", "old.json", "-f", "text"], { cwd: scratch(REPORTS) }).status).toBe(
      3,
    );
  });

  test("are told of where only the checkout differs, whose markers then do not apply", async () => {
    const { counts, kinds } = await joined({ ...REPORTS, "a.c": "f(); // LCOV_EXCL_LINE" }, ["old.json"]);
    expect([counts, kinds]).toEqual([{ "a.c": [5] }, ["other-text"]]);
  });

  const NOW = lcov("a.c", "FN:1,never", "FN:5,f", ...lines("1,0", "2,0", "5,1", "6,1", "7,1"));
  test.each([
    ["a function starts inside another", ["FN:1,f", ...lines("1,1", "2,1", "3,1")], ["other-revision"]],
    ["a function is shifted", ["FN:6,f", ...lines("6,1", "7,1", "8,1")], ["other-revision"]],
    ["another arm of an #ifdef defines it", ["FN:11,f", ...lines("11,1", "12,1", "13,1")], []],
    ["llvm-cov gives the line of its brace", ["FN:6,f", ...lines("6,1", "7,1")], []],
  ])("show in lcov files, or do not: %s", async (_, records, expected) => {
    const { counts, kinds } = await joined({ "1.info": lcov("a.c", ...records), "2.info": NOW }, [
      "1.info",
      "2.info",
    ]);
    expect([Object.values(counts)[0].slice(0, 2), kinds]).toEqual([[0, 0], expected]);
  });
});

describe("two projects with a src/main.c each stay apart", () => {
  const SOURCES = { "one/src/main.c": "", "two/src/main.c": "" };
  const json = (name, count) =>
    shard({ root: `/runner/${name}`, rootInRepository: name, path: "src/main.c", count });
  const xml = (source, hits) =>
    `<coverage><sources><source>${source}</source></sources><packages><package><classes><class filename="src/main.c">` +
    `<lines><line number="1" hits="${hits}"/></lines></class></classes></package></packages></coverage>`;

  test.each([
    ["by their places in the repository", SOURCES, { "1.json": json("one", 1), "2.json": json("two", 0) }],
    ["also without the sources", {}, { "1.json": json("one", 1), "2.json": json("two", 0) }],
    [
      "by another machine's source folders",
      SOURCES,
      { "1.xml": xml("/ci/p/one", 1), "2.xml": xml("C:\\ci\\two", 0) },
    ],
    ["by relative source folders", SOURCES, { "1.xml": xml("one", 1), "2.xml": xml("two", 0) }],
    [
      "by where their lcov files lie",
      SOURCES,
      {
        "one/coverage/a.info": lcov("src/main.c", "DA:1,1"),
        "two/coverage/a.info": lcov("src/main.c", "DA:1,0"),
      },
    ],
  ])("%s", async (_, sources, reports) => {
    const { counts } = await joined({ ...sources, ...reports }, Object.keys(reports));
    expect(counts).toEqual({ "one/src/main.c": [1], "two/src/main.c": [0] });
  });

  test("but two checkouts of one are one", async () => {
    const other = shard({ root: "/elsewhere/x/one", rootInRepository: "one", path: "src/main.c", count: 2 });
    const { counts } = await joined({ ...SOURCES, "1.json": json("one", 1), "2.json": other }, [
      "1.json",
      "2.json",
    ]);
    expect(counts).toEqual({ "src/main.c": [3] });
  });

  test("and lcov and Cobertura give the way from the top of the repository, unless a root is named", () => {
    const cwd = scratch({ ".git/HEAD": "", ...SOURCES, "1.json": json("one", 1) });
    const written = (...flags) => tsgcov(["report", "1.json", ...flags], { cwd }).stdout;
    expect(written("-f", "lcov=-")).toContain("SF:one/src/main.c\n");
    expect(written("-f", "cobertura=-")).toMatch(
      new RegExp(`<source>${cwd}</source>.*filename="one/src/main.c"`, "s"),
    );
    expect(written("-f", "lcov=-", "--root", "one")).toContain("SF:src/main.c\n");
  });
});

describe("lcov files' branches", () => {
  const report = (counts, ...more) =>
    lcov(
      "a.c",
      "FN:1,f",
      ...counts.map((count, i) => `BRDA:2,0,${i},${count}`),
      ...lines("1,1", "2,1"),
      ...more,
    );
  const SOURCE = "void f() {\n  if (g()) h();\n  x = 1;\n}\n";

  test.each([
    ["are added where the lines agree", [], 2, []],
    ["also where one lists a brace that never ran", ["DA:4,0"], 2, []],
    ["or a function that the other lacks", ["FN:9,g", "DA:9,1"], 2, []],
    ["are not where one has a line that the other lacks", ["DA:4,1"], 1, ["branches-not-added"]],
    ["even if that statement never ran", ["DA:3,0"], 1, ["branches-not-added"]],
  ])("%s", async (_, more, covered, expected) => {
    const files = { "a.c": SOURCE, "1.info": report([1, 0]), "2.info": report([0, 1], ...more) };
    const { coverage, kinds } = await joined(files, ["1.info", "2.info"]);
    expect([totalsOf(coverage.files).branches, kinds]).toEqual([{ covered, total: 2 }, expected]);
  });

  test("are not added where the counts of an arm show them to be in two orders", async () => {
    const [one, other] = [report([0, 1], "DA:3,0"), report([1, 0], "DA:3,0")];
    const taken = async (files) =>
      totalsOf((await joined(files, ["1.info", "2.info"])).coverage.files).branches.covered;
    const source = "void f() {\n  if (g())\n    x = 1;\n}\n";
    expect(await taken({ "a.c": source, "1.info": one, "2.info": other })).toBe(1);
    expect(await taken({ "a.c": source, "1.info": one, "2.info": report([1, 0], "DA:3,1") })).toBe(2);
  });

  test("are not added where the counts of a second term show them to be in two orders", async () => {
    const source = "void f(int a, int b) {\n  if (a || b)\n    x = 1;\n}\n";
    const taken = async (other) => {
      const files = { "a.c": source, "1.info": report([2, 0, 0, 2]), "2.info": report(other) };
      return totalsOf((await joined(files, ["1.info", "2.info"])).coverage.files).branches.covered;
    };
    // First both never saw a true term. Then the second saw only a true `a`, in the order of the first.
    expect([await taken([0, 2, 0, 2]), await taken([0, 2, 0, 0])]).toEqual([2, 3]);
  });

  test.each([
    ["the same mark of clang", 311100, 311100, 2],
    ["two marks", 311100, 310800, 1],
    ["a mark and none", 311100, 0, 1],
  ])("are added only for one compiler, in small and large files: %s", async (_, one, other, covered) => {
    for (const padding of ["", `${"#".repeat(2 ** 14)}\n`]) {
      const marked = (block, counts) => padding + report(counts).replaceAll("BRDA:2,0,", `BRDA:2,${block},`);
      const files = { "1.info": marked(one, [1, 0]), "2.info": marked(other, [0, 1]) };
      const { coverage } = await joined(files, ["1.info", "2.info"]);
      expect(totalsOf(coverage.files).branches).toEqual({ covered, total: 2 });
    }
  });

  test("are judged alike whether a small file comes before a large one or after it", async () => {
    const [small, large] = [report([0, 1], "DA:3,0"), `${"#".repeat(2 ** 14)}\n${report([1, 0], "DA:3,0")}`];
    for (const [first, second] of [
      [small, large],
      [large, small],
    ]) {
      const files = { "a.c": "void f() {\n  if (g())\n    x = 1;\n}\n", "1.info": first, "2.info": second };
      expect(totalsOf((await joined(files, ["1.info", "2.info"])).coverage.files).branches.covered).toBe(1);
    }
  });

  test("that were set aside come back in a later join of the JSON", async () => {
    const files = { "a.c": SOURCE, "1.info": report([5, 0]), "2.info": report([0, 1], "DA:4,1") };
    const { coverage } = await joined({ ...files, "3.info": report([1, 0], "DA:4,1") }, ["1.info", "2.info"]);
    const [json, later] = ["12.json", "3.info"].map((name) => join(coverage.root, name));
    await writeReport(coverage, "json", json);
    const all = await collect([json, later]);
    expect(totalsOf(all.coverage.files).branches).toEqual({ covered: 2, total: 2 });
  });
});

test("an outcome of a condition that lcov marks unreachable is in no total, until another report reaches it", async () => {
  const mcdc = (mark) =>
    lcov(
      "a.c",
      "MCDC:2,2,t,1,0,a",
      "MCDC:2,2,f,0,0,a",
      `MCDC:2,${mark}2,t,0,1,b`,
      "MCDC:2,2,f,1,1,b",
      "DA:2,1",
    );
  const files = { "1.info": mcdc("U"), "2.info": mcdc("") };
  const [alone, both] = [await joined(files, ["1.info"]), await joined(files, ["1.info", "2.info"])];
  expect([alone, both].map(({ coverage }) => totalsOf(coverage.files).conditions)).toEqual([
    { covered: 2, total: 3 },
    { covered: 2, total: 4 },
  ]);
  for (const format of ["json", "lcov2"]) {
    const path = await writeReport(alone.coverage, format, join(scratch(), format));
    expect((await collect([path])).coverage.files[0].conditions).toEqual(alone.coverage.files[0].conditions);
  }
});

test("a function's id from release 0.2 becomes today's", () => {
  // That release wrote this for a lambda, at line 3 and column 5, in the operator= of a template.
  const path = join(import.meta.dirname, "report-old-ids.json");
  const [{ functions, branches }] = readReport(path).files;
  const lambda = functions.find(({ name }) => name.startsWith("_ZZ"));
  expect(readFileSync(path, "utf8")).not.toContain(JSON.stringify(lambda.id));
  expect([lambda.id, branches[0].owner]).toEqual(Array(2).fill(functionId(lambda.name, 3, 5)));
});

test.each([
  ["a shard like the others", lcov("b.c", "FN:1,end_of_record", "DA:1,8"), 36],
  ["other records", lcov("b.c", "DA:1,100", "DA:2,0"), 128],
  ["damage", "SF:b.c\nDA:1,100\n", 28],
  ["no end before the next source", `SF:b.c\nDA:1,100\n${lcov("a.c", "DA:7,7").slice(4)}`, 128],
  ["an indented end", ` SF:b.c\n DA:1,100\n end_of_record\n${lcov("c.c", "DA:7,7")}`, 128],
  ["CR alone", (lcov("b.c", "DA:1,100") + lcov("c.c", "DA:7,7")).replaceAll("\n", "\r"), 128],
  ["JSON", shard({ path: "d.c" }), 28],
])("threads change nothing where the last report has %s", (_, last, count) => {
  // The sections of a small report are never summed as repeats.
  const same = (i) =>
    `${"#".repeat(2 ** 14)}\n` +
    lcov("a.c", "FN:1,f", `FNDA:${i},f`, `BRDA:1,0,0,${i}`, "BRDA:1,0,1,-", "DA:1,0").repeat(2) +
    lcov("b.c", "FN:1,end_of_record", `DA:1,${i}`);
  const shards = Object.fromEntries([1, 2, 3, 4, 5, 6, 7].map((i) => [`${i}.info`, same(i)]));
  const cwd = scratch({ ...shards, last });
  const report = (jobs) =>
    tsgcov(["report", ...Object.keys(shards), "last", "--jobs", jobs, "-f", "lcov=-"], { cwd });
  const alone = report("1");
  expect(alone.stdout).toContain(`DA:1,${count}\n`);
  expect(alone.stdout).toMatch(/^BRDA:.*,1,-$/m);
  expect(report("3")).toEqual(alone);
});
