import { expect, test } from "vitest";
import { arcsFile } from "../support/binary.js";
import { scratch, tsgcov } from "../support/cli.js";

test("overlap prints no control character of a file's name", () => {
  const cwd = scratch({ "one/\x1b[2J.gcda": arcsFile([1]), "one/\x1b[3J.gcda": "damaged" });
  const { stdout, stderr } = tsgcov(["overlap", "-of", "one", "one"], { cwd });
  expect(stdout).toContain("?[2J.gcda");
  expect(stderr).toContain("?[3J.gcda");
  expect(stdout + stderr).not.toContain("\x1b");
});

test.each(["--dry-run", "--verbose"])("reset %s lists a name without its control characters", (flag) => {
  const cwd = scratch({ "build/\x1b[2J\n.gcda": "" });
  expect(tsgcov(["reset", flag, "build"], { cwd }).stdout).toBe("build/?[2J?.gcda\n");
});
