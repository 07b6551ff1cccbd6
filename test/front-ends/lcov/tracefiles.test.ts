/** lcov's operations on tracefiles. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { scratch } from "../../support/cli.js";
import { readLcov } from "../../support/report.js";
import { sourcesOf, toolsIn, tracefile } from "./support.js";

const RUN = tracefile({
  "/p/src/a.c": "FN:1,f FNDA:2,f BRDA:2,0,0,2 BRDA:2,0,1,0 DA:1,2 DA:2,2 DA:3,0",
  "/p/test/t.c": "FN:1,main FNDA:1,main DA:1,1",
});
const BASE = tracefile({ "/p/src/a.c": "FN:1,f FNDA:0,f DA:1,0 DA:2,0 DA:3,0", "/p/src/idle.c": "DA:1,0" });

const tools = (files = {}) => toolsIn(scratch({ "run.info": RUN, "base.info": BASE, ...files }));

test("the version lines are those that CMake, Meson and Zephyr parse", () => {
  const { run } = tools();
  for (const line of ["lcov --version", "lcov -v", "geninfo --version", "genhtml --version"])
    expect(run(line).stdout).toBe(`${line.split(" ")[0]}: LCOV version 2.0\n`);
  expect(run("geninfo --help").stdout).toMatch(/This is tsgcov[^]*--no-external/);
});

test("-a sums the tracefiles, and prints the summary of lcov 1.16 on standard output", () => {
  const { run, read } = tools();
  const { status, stdout } = run("lcov -a base.info -a run.info -a run.info -o sum.info --branch-coverage");
  expect(status).toBe(0);
  expect(stdout.slice(stdout.indexOf("Summary"))).toBe(`Summary coverage rate:
  lines......: 60.0% (3 of 5 lines)
  functions..: 100.0% (2 of 2 functions)
  branches...: 50.0% (1 of 2 branches)
`);
  expect(readLcov(read("sum.info"))["/p/src/a.c"]).toEqual({
    lines: { 1: 4, 2: 4, 3: 0 },
    functions: { f: 4 },
    branches: { 2: [4, 0] },
  });
});

test("branches are kept only where they are asked for", () => {
  const { run } = tools();
  expect(run("lcov -q -a run.info").stdout).not.toContain("BRDA");
  expect(run("lcov --summary run.info").stdout).toContain("  branches...: no data found\n");
});

test("a tracefile on standard output is all that goes there", () => {
  const { stdout, stderr } = tools().run("lcov -r run.info */test/*");
  expect(stdout).toMatch(/^TN:\nSF:\/p\/src\/a.c\n[^]*end_of_record\n$/);
  expect(stderr).toContain("Excluding /p/test/t.c\nSummary coverage rate:");
});

test("--remove may have no pattern, and may write over its input, which may be files joined by cat", () => {
  const { run, read } = tools({ "all.info": BASE + RUN });
  expect(run("lcov -q -q --remove all.info -o all.info")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(sourcesOf(read("all.info"))).toEqual(["/p/src/a.c", "/p/src/idle.c", "/p/test/t.c"]);
});

const PATHS = ["/p/a+b.c", "/p/a.h", "/p/a.hpp", "/p/test/t.c", "/p/usr/u.c", "/usr/include/s.h"];

test.each([
  ["*/test/*", ["/p/test/t.c"]],
  ["test/", ["/p/test/t.c"]],
  ["/p/a.h??", ["/p/a.hpp"]],
  ["*a+b*", ["/p/a+b.c"]],
  ["/usr/*", ["/usr/include/s.h"]],
  ["*.h", ["/p/a.h", "/usr/include/s.h"]],
])("the pattern %s takes %j", (pattern, taken) => {
  const { run } = tools({ "all.info": tracefile(Object.fromEntries(PATHS.map((path) => [path, "DA:1,1"]))) });
  expect(sourcesOf(run("lcov --extract all.info", pattern).stdout)).toEqual(taken);
  expect(sourcesOf(run("lcov --remove all.info", pattern).stdout)).toEqual(
    PATHS.filter((path) => !taken.includes(path)),
  );
});

test("--substitute renames before the patterns apply, and sums what gets one name", () => {
  const { run } = tools();
  const { stdout } = run(
    "lcov -a run.info --include x/* --substitute",
    String.raw`s#^/p/\w+/\w(\.c)#x/one$1#`,
  );
  expect(readLcov(stdout)).toMatchObject({ "x/one.c": { lines: { 1: 3, 2: 2, 3: 0 } } });
  expect(run("lcov -a run.info --substitute tr/a/b/").stderr).toContain("It must be s#PATTERN#REPLACEMENT#");
});

test("a template is one function, whichever of its instances each tracefile names", () => {
  const instance = (name, count) =>
    tracefile({ "/p/t.h": `FN:1,${name} FNDA:${count},${name} DA:1,${count}` });
  const files = { "a.info": instance("_Z4pickIcET_S0_", 0), "b.info": instance("_Z4pickIiET_S0_", 2) };
  expect(tools(files).run("lcov --summary a.info b.info").stdout).toContain("(1 of 1 function)");
  const raw = toolsIn(scratch(files), { TSGCOV_RAW: "1" });
  expect(raw.run("lcov --summary a.info b.info").stdout).toContain("(1 of 2 functions)");
});

test("the name of a test is kept while it is the only one", () => {
  const named = (test) => tracefile({ "/p/src/a.c": "DA:1,1 DA:2,0" }, test);
  const { run } = tools({ "x.info": named("x"), "y.info": named("y") });
  const names = (line) => [...new Set(run(line).stdout.match(/^TN:.*/gm))];
  expect(names("lcov -a base.info -a x.info")).toEqual(["TN:x"]);
  expect(names("lcov -a x.info -a y.info")).toEqual(["TN:"]);
  expect(names("lcov -a x.info -a run.info")).toEqual(["TN:"]);
  expect(names("lcov -a x.info --forget-test-names")).toEqual(["TN:"]);
});

test("--omit-lines, --erase-functions and --filter region read the source of a tracefile", () => {
  const { run } = tools({
    "a.c": "int f(void);\nint g(void) {\n  trace();\n  abort(); // LCOV_EXCL_LINE\n}\n",
    "a.info": tracefile({ "a.c": "FN:1,1,f FNDA:0,f FN:2,5,g FNDA:1,g DA:1,0 DA:2,1 DA:3,1 DA:4,0" }),
  });
  const lines = (flags) => Object.keys(readLcov(run(`lcov -a a.info ${flags}`).stdout)["a.c"].lines).join();
  expect(["-q", "--omit-lines trace", "--erase-functions ^f$", "--filter region"].map(lines)).toEqual([
    "1,2,3,4",
    "1,2,4",
    "2,3,4",
    "1,2,3",
  ]);
});

test("a quoted glob names tracefiles, and a name with .gz is compressed", () => {
  const { run, folder } = tools();
  expect(run("lcov -a *.info -o sum.info.gz").status).toBe(0);
  expect(sourcesOf(gunzipSync(readFileSync(join(folder, "sum.info.gz"))).toString())).toHaveLength(3);
  expect(run("lcov --summary sum.info.gz").stdout).toContain("(3 of 5 lines)");
});

test("a gate fails below its figure, and not at it", () => {
  const { run } = tools();
  expect(run("lcov --summary run.info --fail-under-lines 75").status).toBe(0);
  expect(run("lcov --summary run.info --fail-under-lines 75.1")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("75.0% (3 of 4)"),
  });
  expect(run("lcov --summary run.info --branch-coverage --fail-under-branches 51").status).toBe(1);
});

test("a damaged tracefile stops the call before it writes, unless the call says to go on", () => {
  const { run, read } = tools({ "cut.info": RUN.slice(0, -20), "sum.info": "earlier" });
  const line = "lcov -a base.info -a cut.info -o sum.info";
  expect(run(line)).toMatchObject({ status: 1, stderr: expect.stringContaining("cut.info") });
  expect(run(`${line} --ignore-errors unused,novel`).status).toBe(1);
  expect(read("sum.info")).toBe("earlier");
  expect(run(`${line} --ignore-errors corrupt`)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("cut.info"),
  });
  expect(sourcesOf(read("sum.info"))).toEqual(["/p/src/a.c", "/p/src/idle.c"]);
});

test.each([
  ["lcov -a run.info --intersect base.info", "--intersect: not supported"],
  ["lcov -a run.info --filter branch,brace", "--filter brace: not supported"],
  ["lcov -a run.info --rc criteria_script=x", "--rc criteria_script: not supported"],
  ["lcov -c", "the running kernel"],
  ["lcov -a run.info -z", "exactly one of"],
  ["lcov -a gone.info", "gone.info: no such file"],
  ["genhtml run.info --select-script x", "--select-script: not supported"],
])("%s is refused", (line, message) => {
  expect(tools().run(line)).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("cosmetic flags are taken in silence, and those that have no effect with a warning", () => {
  const { run } = tools();
  const cosmetic =
    "--gcov-tool none --no-checksum --compat-libtool --parallel 2 --path x -d . -b . --initial";
  expect(run(`lcov -q -a run.info ${cosmetic}`)).toEqual(run("lcov -q -a run.info"));
  expect(run("lcov -q -a run.info --rc geninfo_unexecuted_blocks=1")).toMatchObject({
    status: 0,
    stderr: "tsgcov: warning: --rc geninfo_unexecuted_blocks has no effect in tsgcov\n",
  });
});

test("a folder stands for its tracefiles at any depth, also where a glob names it", () => {
  const { run } = tools({ "ci/one/a.info": RUN, "ci/two/deep/b.info": BASE, "ci/two/c.lcov": RUN });
  for (const operand of ["ci", "ci/*", "*/t?o ci/one"])
    expect(run(`lcov --summary ${operand}`).stdout).toContain("(3 of 5 lines)");
  expect(run("lcov --summary ci --rc info_file_pattern=*.lcov").stdout).toContain("(3 of 4 lines)");
});

test.each(["none", "gone*.info"])(
  "%s, which gives no tracefile, stops lcov unless that is ignored",
  (operand) => {
    const { run } = tools({ "none/notes.txt": "" });
    expect(run(`lcov -a ${operand} -a run.info`)).toMatchObject({ status: 1, stdout: "" });
    const { status, stdout, stderr } = run(`lcov -q -a ${operand} -a run.info --ignore-errors empty`);
    expect([status, sourcesOf(stdout).length]).toEqual([0, 2]);
    expect(stderr).toContain(operand);
  },
);

test.each([
  ["--filter region", { 1: 2, 2: 4, 3: 1, 4: 2, 5: 2 }],
  ["--filter exception", { 2: 2, 3: 1, 4: 2, 5: 2 }],
  ["--rc no_exception_branch=1", { 2: 2, 3: 1, 4: 2, 5: 2 }],
  ["--filter orphan", { 1: 2, 2: 4, 4: 2, 5: 2 }],
  ["--filter branch", { 2: 2, 5: 2 }],
])("%s leaves these branches on each line of a tracefile", (flags, expected) => {
  const source = 'work();\nif (work())\n  stop();\nstd::vector<int> v = p->get("a?");\nf(1,\n  a && b);\n';
  const records = ["1,f0,0 1,e0,1", "2,f0,0 2,e0,1 2,f0,2 2,0,3", "3,0,0", "4,0,0 4,0,1", "5,0,0 5,0,1"];
  const lines = records.map((each, i) => `${each.replace(/\S+/g, "BRDA:$&,1")} DA:${i + 1},1`);
  const { run } = tools({ "a.cpp": source, "in.info": tracefile({ "a.cpp": lines.join(" ") }) });
  const { branches } = readLcov(run(`lcov -q -a in.info --branch-coverage ${flags}`).stdout)["a.cpp"];
  expect(Object.fromEntries(Object.entries(branches).map(([line, { length }]) => [line, length]))).toEqual(
    expected,
  );
});

test("--demangle-cpp writes readable names", () => {
  const { run } = tools({ "in.info": tracefile({ "/p/a.cc": "FN:1,_Z5twicei FNDA:3,_Z5twicei DA:1,3" }) });
  expect(run("lcov -q -a in.info --demangle-cpp").stdout).toContain("FN:1,twice(int)\nFNDA:3,twice(int)\n");
});
