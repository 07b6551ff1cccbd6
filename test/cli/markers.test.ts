import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exampleCopy } from "../support/example.js";
import { cleanReport, report } from "../support/report.js";

/** The example, in which line 4 of stack.c tests for a full stack and line 5 handles it. */
function example(comment = "", files = {}) {
  const folder = exampleCopy(files);
  const path = join(folder, "src/stack.c");
  writeFileSync(path, readFileSync(path, "utf8").replace("SIZE)", `$& // ${comment}`));
  return folder;
}

test("--marker takes lcov's keys as names, and matches code", () => {
  const { lines, branches } = cleanReport(["--marker", "lcov_excl_br_line=SIZE\\)"], example())[
    "src/stack.c"
  ];
  expect([lines[4], branches[4]]).toEqual([6, undefined]);
});

test("EXCL_BR_SOURCE takes the branch that leads to its line, and leaves the line", () => {
  const folder = example();
  const path = join(folder, "src/stack.c");
  const text = readFileSync(path, "utf8").split("\n");
  writeFileSync(path, text.with(4, `${text[4]} // GCOVR_EXCL_BR_SOURCE`).join("\n"));
  const { lines, branches } = cleanReport([], folder)["src/stack.c"];
  expect([branches[4], lines[5]]).toEqual([[6], 0]);
});

test("tsgcov.toml may give the prefix", () => {
  const folder = example("OURS_EXCL_LINE", { "tsgcov.toml": 'marker-prefix = "OURS"\n' });
  expect(report([], folder).files["src/stack.c"].lines).not.toHaveProperty("4");
});

test("an unknown marker is named with its place", () => {
  const { status, messages } = report([], example("LCOV_EXCL_END"));
  expect(status).toBe(0);
  expect(messages).toContain("src/stack.c:4: LCOV_EXCL_END is not a marker");
});

test("a name that is no marker's is refused", () => {
  const { status, messages } = report(["--marker", "LINE=x"], example());
  expect(status).toBe(2);
  expect(messages).toContain("EXCL_LINE");
});
