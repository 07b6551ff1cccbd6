import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, tsgcov } from "../support/cli.js";

// A device that writes to a FAT card leaves names in capitals.
const COUNTS = [
  "build/a.gcda",
  "build/MAIN.GCDA",
  "build/.libs/b.gcda",
  "build/debug/.tsgcov-tests/tests/0a",
];
const OTHERS = [
  "build/a.gcno",
  "build/a.gcda.bak",
  "build/folder.gcda/keep.txt",
  "elsewhere/c.gcda",
  "elsewhere/.tsgcov-tests/tests/0a",
];

function remainingAfter(args, status) {
  const cwd = scratch(Object.fromEntries([...COUNTS, ...OTHERS].map((path) => [path, ""])));
  symlinkSync("../elsewhere", join(cwd, "build/link"));
  expect(tsgcov(["reset", ...args], { cwd }).status).toBe(status);
  return [...COUNTS, ...OTHERS].filter((path) => existsSync(join(cwd, path)));
}

test("only counts files and test records are deleted, and none through a link", () => {
  expect(remainingAfter(["build", "build/a.gcda"], 0)).toEqual(OTHERS);
});

test.each([
  [["--dry-run", "build"], 0],
  [["build/folder.gcda"], 0],
  [["build", "build/a.gcno"], 2],
  [["build", "gone"], 2],
  [[], 2],
])("reset %j deletes nothing", (args, status) => {
  expect(remainingAfter(args, status)).toEqual([...COUNTS, ...OTHERS]);
});
