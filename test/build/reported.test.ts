import { expect, test } from "vitest";
import { locateReported } from "../../src/build/reported.js";
import { scratch } from "../support/cli.js";
import { emptyFiles } from "./support.js";

const FILES = ["src/main.c", "include/Util.h"];

test.each([
  ["relative paths", FILES],
  ["backslashes and another letter case", ["src\\main.c", "Include\\util.h"]],
  ["another machine's paths", ["/ci/job/src/main.c", "/ci/job/include/Util.h"]],
  ["Windows paths", ["C:\\job\\src\\main.c", "c:/JOB/include/util.h"]],
])("a report's sources are found from %s", (_, names) => {
  const top = scratch(emptyFiles(...FILES));
  const paths = locateReported(names, { base: top, near: [top], pathMap: [] });
  expect(paths).toEqual(FILES.map((path) => `${top}/${path}`));
});

test("one bare file name is no sign that another machine's checkout is here", () => {
  const top = scratch(emptyFiles("main.c"));
  expect(locateReported(["/ci/job/main.c"], { near: [top], pathMap: [] })).toEqual(["/ci/job/main.c"]);
});

test("a backslash stays in the name of a file that has one", () => {
  const top = scratch(emptyFiles("a\\b.c", "a/b.c"));
  expect(locateReported(["a\\b.c"], { base: top, pathMap: [] })).toEqual([`${top}/a\\b.c`]);
});
