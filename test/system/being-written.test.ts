import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { awaitProgram } from "../../src/gcda/load.js";
import { scratch, sh, tsgcov } from "../support/cli.js";

// Takes libgcov's lock, writes the first bytes of the counts again, and the rest only after a pause.
const SLOW_WRITER = `#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>
int main(int argc, char **argv) {
  char counts[4096];
  struct flock lock = {.l_type = F_WRLCK};
  int file = open("a.gcda", O_RDWR), size = read(file, counts, sizeof counts), part = atoi(argv[1]);
  if (fcntl(file, F_SETLKW, &lock) || ftruncate(file, 0) || pwrite(file, counts, part, 0) < 0) return 1;
  write(1, "!", 1);
  usleep(700000);
  return pwrite(file, counts + part, size - part, part) < 0;
}`;

function build() {
  const cwd = scratch({ "a.c": "int main(void) {\n  return 0;\n}\n", "writer.c": SLOW_WRITER });
  sh("gcc -w writer.c -o writer && gcc --coverage a.c -o a && ./a", cwd);
  return cwd;
}

async function startWriting(cwd, bytes) {
  const writer = spawn("./writer", [String(bytes)], { cwd });
  onTestFinished(() => void writer.kill());
  await once(writer.stdout, "data");
}

test("each reader waits for a program that is writing its counts, wherever that has got to", async () => {
  const cwd = build();
  const readers = [
    [0, ["report", "-f", "lcov=-"], "DA:2,1"],
    [32, ["report", "-f", "lcov=-"], "DA:2,1"],
    [32, ["gcov", "-n", "a.gcda"], "Lines executed:100.00% of 2"],
    [42, ["dump", "-l", "a.gcda"], "COUNTERS arcs 1 counts"],
  ];
  for (const [bytes, args, expected] of readers) {
    await startWriting(cwd, bytes);
    expect(tsgcov(args, { cwd })).toMatchObject({ status: 0, stdout: expect.stringContaining(expected) });
  }
  await startWriting(cwd, 42);
  expect(tsgcov(["merge", "a.gcda", "-o", "copy.gcda"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "copy.gcda"))).toEqual(readFileSync(join(cwd, "a.gcda")));
});

test("a program that keeps the lock for too long is named as the cause", async () => {
  const cwd = build();
  await startWriting(cwd, 32);
  expect(() => awaitProgram(join(cwd, "a.gcda"), 0)).toThrow("a running program is still writing it");
});

test("counts that are cut short, and that nothing is writing, are damaged", () => {
  const cwd = build();
  truncateSync(join(cwd, "a.gcda"), 42);
  expect(tsgcov(["report"], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("cut short"),
  });
});
