import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dumpText } from "../../../src/inspect/dump/text.js";
import { newLog } from "../../../src/counts/log.js";
import { arcsFile, countsFile, oracle, oraclesWith } from "../../support/binary.js";
import { scratch, tsgcov } from "../../support/cli.js";
import { fixture, FIXTURES } from "../../support/fixtures.js";

function dump(path, name, flags) {
  const [long, positions, raw, stable] = [..."lprs"].map((flag) => flags.includes(flag));
  return [...dumpText(readFileSync(path), name, { long, positions, raw, stable }, newLog())].join("");
}

test.each(oraclesWith("dumps.txt"))("every fixture of %s is dumped as by its gcov-dump", (compiler) => {
  const expected = oracle(compiler, "dumps.txt").toString().trim().split("\n");
  const actual = expected.map((line) => {
    const [, flags, file] = line.split(" ");
    const digest = createHash("sha256")
      .update(dump(join(FIXTURES, compiler, file), file, flags))
      .digest("hex");
    return `${digest.slice(0, 16)} ${flags} ${file}`;
  });
  expect(actual).toEqual(expected);
});

test("the layouts before GCC 8 are dumped with the fields that they have", () => {
  const notes = dump(fixture("avr-5", "control").notes, "a", "l");
  expect(notes).toMatch(
    /FUNCTION ident=\d+, lineno_checksum=0x\w{8}, cfg_checksum=0x\w{8}, `main' control.c:\d+\n/,
  );
  expect(notes).not.toMatch(/mismatch|UNKNOWN/);
  expect(dump(fixture("clang-14-402", "control").counts, "a", "l")).toMatch(
    /PROGRAM_SUMMARY.*\n.*counts=0, runs=2\n$/,
  );
});

test("a damaged file is dumped up to the damage, and the other files after it", () => {
  const cwd = scratch({
    "cut.gcda": arcsFile([5], [6]).subarray(0, -8),
    "whole.gcda": arcsFile([9]),
    "a.txt": "hello",
  });
  const { status, stdout, stderr } = tsgcov(["dump", "-l", "cut.gcda", "a.txt", "whole.gcda"], { cwd });
  expect(stdout).toMatch(/cut.gcda: +0: 5 \n[^]*whole.gcda: +0: 9 \n/);
  expect(stderr).toMatch(/cut.gcda: cut short.*\(at byte 88\)\n.*a.txt: not a gcov notes or counts file\n$/);
  expect(status).toBe(3);
});

test("a file of a later GCC is dumped, with a warning", () => {
  const { status, stdout, stderr } = tsgcov(["dump", "-"], { input: countsFile([], "B71*") });
  expect([status, stderr]).toEqual([
    0,
    "tsgcov: warning: standard input: it is from GCC 17, and is read as from GCC 16\n",
  ]);
  expect(stdout).toContain("version `B71*'");
});
