/** What gcovr reads of the example build. */
import {
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../../support/cli.js";
import { exampleCopy } from "../../support/example.js";
import { cleanReport, readLcov } from "../../support/report.js";
import { gcovrIn } from "./support.js";

const BOTH = ["src/main.c", "src/stack.c"];

function example() {
  const gcovr = gcovrIn(exampleCopy());
  const at = (path) => join(gcovr.folder, path);
  const counts = (flags, options = {}) =>
    readLcov(gcovr.run(`${flags} --lcov`, options).stdout.replaceAll(`SF:${at("/")}`, "SF:"));
  return { ...gcovr, at, counts };
}

test("the counts are those of report, with the objects that never ran, and also by way of the JSON", () => {
  const { counts, at, folder, run } = example();
  rmSync(at("build/stack.gcda"));
  expect(counts("-r .")).toEqual(cleanReport(["build"], folder));
  run("--json a.json");
  expect(run("-a a.json -s").stdout).toBe(run("-s").stdout);
});

test("a filter starts from the working directory or is absolute, and may reach outside the root", () => {
  const { sources, at } = example();
  expect(sources("-r .. . -f ../src/st", { cwd: "build" })).toEqual(["src/stack.c"]);
  expect(sources(`-e ${at("src/st")}`)).toEqual(["src/main.c"]);
  expect(sources("-e stack")).toEqual(BOTH);
  expect(sources("-r build")).toEqual([]);
  expect(sources("-r build -f .*/stack")).toEqual([at("src/stack.c")]);
});

test("objects are looked for in the search paths, or else in the root and the object directory", () => {
  const { sources, run } = example();
  expect(sources("-r src --object-directory build")).toEqual(["main.c", "stack.c"]);
  expect(sources("build/stack.gcda")).toEqual(["src/stack.c"]);
  expect(sources("--exclude-directories bui")).toEqual([]);
  expect(run("src")).toMatchObject({ status: 0, stderr: expect.stringContaining("no source is left") });
  expect(run("gone").status).toBe(64);
});

test("patterns match from the start of a line, and markers may have another prefix", () => {
  const { counts, at } = example();
  const text = readFileSync(at("src/stack.c"), "utf8");
  writeFileSync(at("src/stack.c"), text.replace("return 0;", "return 0; // OWN_EXCL_LINE"));
  const stack = (flags) => counts(flags)["src/stack.c"];
  const lacking = (flags) => {
    const { lines } = stack(flags);
    return [5, 7, 12, 14].filter((line) => !(line in lines));
  };
  expect(lacking("--exclude-lines-by-pattern return.1")).toEqual([]);
  expect(lacking("--exclude-lines-by-pattern .*return.1")).toEqual([7, 14]);
  expect(lacking("--exclude-pattern-prefix OWN")).toEqual([5]);
  expect(lacking("--exclude-function pop --exclude-function pus")).toEqual([12, 14]);
  expect(Object.keys(stack("--exclude-branches-by-pattern .*STACK_SIZE").branches)).toEqual(["11"]);
});

test("--exclude-noncode-lines leaves out a lone brace only if it never ran", () => {
  const { counts, at } = example();
  // Line 5 never ran, and line 7 did.
  const text = readFileSync(at("src/stack.c"), "utf8");
  writeFileSync(at("src/stack.c"), text.replace("return 0;", "} // end").replace("return 1;", "}"));
  const { lines } = counts("--exclude-noncode-lines")["src/stack.c"];
  expect([5, 7].map((line) => line in lines)).toEqual([false, true]);
});

test("damaged counts are a read error, unless they are in an excluded folder or errors are ignored", () => {
  const { run, at, sources } = example();
  truncateSync(at("build/main.gcda"), 30);
  expect(run("-s")).toMatchObject({ status: 64, stdout: "", stderr: expect.stringContaining("main.gcda") });
  expect(sources("--gcov-ignore-errors=all")).toEqual(BOTH);
  renameSync(at("build/main.gcno"), at("main.gcno"));
  expect(run("--exclude-directories build").status).toBe(0);
});

test("--delete deletes the counts only once the report is written", () => {
  const { run, at } = example();
  expect(run("-d -o Makefile/under-a-file").status).toBe(128);
  expect(existsSync(at("build/main.gcda"))).toBe(true);
  expect(run("-d").status).toBe(0);
  expect(["main.gcda", "main.gcno"].map((name) => existsSync(at(`build/${name}`)))).toEqual([false, true]);
});

test("a source behind a link keeps its name, also by way of the JSON, while filters see where it is", () => {
  const { sources, at, run } = example();
  const outside = join(scratch(), "vendor");
  renameSync(at("src"), outside);
  symlinkSync(outside, at("src"));
  run("--json a.json");
  for (const flags of ["-r .", "-a a.json", "-e src/", `-f ${outside}`]) expect(sources(flags)).toEqual(BOTH);
  expect(sources("-e .*/vendor/st")).toEqual(["src/main.c"]);
});
