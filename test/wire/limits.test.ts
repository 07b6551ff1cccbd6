import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, tsgcov } from "../support/cli.js";

test.each([
  ["dump", "huge.gcda", 1024],
  ["merge", "huge.gcda", 1024],
  ["check", "huge.gcno", 1024],
  ["report", "huge.gcno", 1024],
  ["merge-stream", "huge.bin", 256],
])("%s refuses %s past its limit", (command, file, mebibytes) => {
  const cwd = scratch({ [file]: "" });
  truncateSync(join(cwd, file), mebibytes * 2 ** 20 + 1);
  const { status, stdout, stderr } = tsgcov([command, file], { cwd });
  expect(stdout + stderr).toContain(`${file}: it is larger than the limit of ${mebibytes} MiB`);
  expect(status).toBeGreaterThan(0);
});

test("report refuses a line of an lcov file past its limit", () => {
  const cwd = scratch({ "huge.info": "SF:" });
  truncateSync(join(cwd, "huge.info"), 17 * 2 ** 20);
  const { status, stderr } = tsgcov(["report", "huge.info"], { cwd });
  expect(stderr).toContain("huge.info: it has a line of more than 16 MiB");
  expect(status).toBe(2);
});
