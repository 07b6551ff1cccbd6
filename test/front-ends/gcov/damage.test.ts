import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../../support/cli.js";
import { earlyReturns, objectBytes } from "../../support/synthetic.js";
import { enter, enterBuild, gcov } from "./support.js";

test("notes that are cut short are named with the cause, and the other inputs are listed", async () => {
  enterBuild("gcc-14", ["control", "process"]);
  writeFileSync("control.gcno", readFileSync("control.gcno").subarray(0, 1001));
  const { status, stderr, files } = await gcov(["process.gcda", "control.gcda"]);
  expect(stderr).toMatch(/^control\.gcno:corrupted\ncontrol\.gcno: cut short.*\n$/);
  expect(status).toBe(4);
  expect(Object.keys(files)).toEqual(["process.c.gcov"]);
});

test("a listing that cannot be written is named with the cause", async () => {
  enterBuild("gcc-14", ["process"]);
  mkdirSync("process.c.gcov");
  const { status, stderr } = await gcov(["process.gcda"]);
  expect(stderr).toMatch(/^Could not open output file 'process\.c\.gcov'\n.*directory\n$/);
  expect(status).toBe(6);
});

test("a path through a missing source is listed without its text", async () => {
  enterBuild("gcc-16", ["inlined-paths"]);
  rmSync("helpers.h");
  const { status, stdout } = await gcov(["-t", "--prime-paths-source=both", "inlined-paths.gcda"]);
  expect(stdout).toMatch(/^== inlined from helpers\.h ==\nBB .*:\/\*EOF\*\/$/m);
  expect(status).toBe(0);
});

test.each(["gcno", "gcda"])(
  "a changed byte in a .%s file ends with one of gcov's exit codes",
  async (kind) => {
    enterBuild("gcc-16", ["inlined-paths"]);
    const file = `inlined-paths.${kind}`;
    const sound = readFileSync(file);
    const change = [fc.nat(sound.length - 1), fc.nat(255), fc.constantFrom("-jbge", "-abfgeuq")] as const;
    await fc.assert(
      fc.asyncProperty(...change, async (offset, byte, flags) => {
        writeFileSync(file, Buffer.from(sound).fill(byte, offset, offset + 1));
        expect([0, 2, 3, 4, 5]).toContain((await gcov(["-t", flags, file])).status);
      }),
      { numRuns: 300, seed: 1 },
    );
  },
);

test("prime paths that are too long to list are named, and stay in the total", async () => {
  const { notes, counts } = objectBytes(earlyReturns(8000));
  enter(scratch({ "a.gcno": notes, "a.gcda": counts }));
  const { stdout, stderr } = await gcov(["--prime-paths", "--no-output", "a.gcda"]);
  expect(stderr).toContain("too many paths for 'generated'");
  expect(stdout).toContain("Prime paths covered:0.00% of 8001");
});
