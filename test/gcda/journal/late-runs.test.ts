import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeNewFolder } from "../../../src/gcda/journal/new-folder.js";
import { countsAt, writeTogether } from "../../../src/gcda/journal/stage.js";
import { arcsFile, valuesOf } from "../../support/binary.js";
import { scratch } from "../../support/cli.js";

/** As libgcov, but so slow that it writes only once the file that it has opened is replaced. */
const SLOW_PROGRAM = `
  const fs = require("fs");
  const descriptor = fs.openSync("a.gcda", "r+");
  fs.writeSync(1, "open");
  while (fs.fstatSync(descriptor).nlink > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  fs.writeSync(descriptor, fs.readFileSync("after-its-run"));`;

test.runIf(process.platform === "linux")(
  "a program that opened a file before it was replaced loses no run",
  async () => {
    const cwd = scratch({ "a.gcda": arcsFile([1, 1]), "after-its-run": arcsFile([1, 101]) });
    const path = join(cwd, "a.gcda");
    await once(spawn(process.execPath, ["-e", SLOW_PROGRAM], { cwd }).stdout, "data");
    writeTogether({ files: [path] }, () => [{ path, before: countsAt(path), content: arcsFile([11, 1]) }]);
    expect(valuesOf(readFileSync(path))).toEqual([[11n, 101n]]);
  },
);

test("a file that a program makes meanwhile is added to", () => {
  const cwd = scratch();
  const path = join(cwd, "a.gcda");
  writeTogether({ files: [path] }, function* () {
    yield { path, before: undefined, content: arcsFile([10]) };
    writeFileSync(path, arcsFile([1]));
  });
  expect([valuesOf(readFileSync(path)), readdirSync(cwd)]).toEqual([[[11n]], ["a.gcda"]]);
});

test("a run between the reading of a file and its staging is noticed", () => {
  const cwd = scratch({ "a.gcda": arcsFile([1]) });
  const path = join(cwd, "a.gcda");
  const produce = () => {
    const before = countsAt(path);
    writeFileSync(path, arcsFile([2]));
    return [{ path, before, content: arcsFile([11]) }];
  };
  expect(() => writeTogether({ files: [path] }, produce)).toThrow("another program wrote it meanwhile");
  expect(valuesOf(readFileSync(path))).toEqual([[2n]]);
});

test("a new folder does not replace one in which a program has put its counts meanwhile", () => {
  const cwd = scratch();
  const [folder, path] = [join(cwd, "out"), join(cwd, "out/a.gcda")];
  function* racing() {
    yield { path, content: arcsFile([10]) };
    mkdirSync(folder);
    writeFileSync(path, arcsFile([1]));
  }
  expect(() => writeNewFolder(folder, racing)).toThrow("another program wrote it meanwhile");
  expect([valuesOf(readFileSync(path)), readdirSync(cwd)]).toEqual([[[1n]], ["out"]]);
});
