import { expect, test } from "vitest";
import { LONG_NAME, withShard } from "./support.js";

const CFG =
  "# Ours alone\nfilter = src/   # not the tests\nfilter=test/\nexclude = .*a9\n\nprint-summary = no\n";
const TOML = 'filter = ["src/", "test/"]\nexclude = ".*a9"\nprint-summary = false\n';

test.each([
  ["gcovr.cfg", CFG],
  ["gcovr.cfg", `\ufeff${CFG.replaceAll("\n", "\r\n")}`],
  ["gcovr.toml", TOML],
  ["pyproject.toml", `[project]\nname = "p"\n[tool.gcovr]\n${TOML}`],
])("%s in the root is read unasked, and its filters start from its folder", (name, text) => {
  const { sources } = withShard({ [name]: text, "build/empty": "" });
  expect(sources("-r .. -a ../a.json", { cwd: "build" })).toEqual(["src/a10.c", LONG_NAME]);
});

test("the command line adds to a list, and replaces any other value", () => {
  const { sources, run } = withShard({ "gcovr.cfg": "exclude = test/\nfail-under-line = 99\n" });
  expect(sources("-a a.json -e src/a9")).toEqual(["src/a10.c"]);
  expect([run("-a a.json").status, run("-a a.json --fail-under-line 1").status]).toEqual([2, 0]);
});

test("a format's value is yes or a path, which starts from the folder of the file that --config names", () => {
  const config =
    "root = ..\nadd-tracefile = ../a.json\ncobertura = yes\noutput = c.xml\ncsv = c.csv\nhtml = no\n";
  const { run, read } = withShard({
    "ci/own.cfg": `${config}gcov-parallel = yes\n`,
    "gcovr.cfg": "not read",
  });
  expect(run("--config ci/own.cfg")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(read("ci/c.xml")).toContain('filename="src/a9.c"');
  expect(read("ci/c.csv")).toContain("\nsrc/a9.c,");
});

test("decisions = yes goes on with a warning", () => {
  expect(withShard({ "gcovr.cfg": "decisions = yes" }).run("-a a.json")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("gcovr.cfg: line 1: decisions has no effect"),
  });
});

test.each([
  ["gcovr.cfg", "\nfiltre = src", 'line 2: unknown key "filtre". Did you mean "filter"?'],
  ["gcovr.cfg", "filter src", 'line 1: it is not "key = value"'],
  ["gcovr.cfg", 'filter = "src"', "line 1: a value cannot have quotes"],
  ["gcovr.cfg", "print-summary = true", 'It must be "yes" or "no"'],
  ["gcovr.cfg", "exclude =", "It would match every path"],
  ["gcovr.cfg", "fail-under-line = 80,5", "It must be a number"],
  ["gcovr.cfg", "gcov-exclude = x", "line 1: gcov-exclude: not supported"],
  ["gcovr.toml", "[filter]\na = 1", "filter must be a string"],
])("%s with %j is a usage error", (name, text, message) => {
  const { status, stderr } = withShard({ [name]: text }).run("-a a.json");
  expect(status).toBe(1);
  expect(stderr).toContain(name);
  expect(stderr).toContain(message);
});
