import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newLog } from "../../../src/tools/counts/log.js";
import { mergeStream } from "../../../src/tools/counts/merge-stream.js";
import {
  arcsFile,
  counters,
  countsFile,
  functionHead,
  oracle,
  oraclesWith,
  recordsOf,
  summary,
  valuesOf,
  words,
} from "../../support/binary.js";
import { scratch, tsgcov } from "../../support/cli.js";

function entry(path, count, bigEndian = false) {
  const start = words("gcfn", "B31*", path.length + 1);
  const counts = countsFile([functionHead(1), counters(0, count)], "B22*", { bigEndian });
  return Buffer.concat([bigEndian ? start.swap32() : start, Buffer.from(`${path}\0`), counts]);
}

test.each(oraclesWith("streamed.gcda"))(
  "the streams of %s give gcov-tool's file, one by one or joined",
  (compiler) => {
    const streams = ["first.gcfn", "second.gcfn"].map((name) => oracle(compiler, name));
    for (const calls of [streams, [Buffer.concat(streams)]]) {
      const prefix = scratch();
      for (const bytes of calls) mergeStream(bytes, "stream", { prefix, strip: 9 }, newLog());
      expect(readFileSync(join(prefix, "serial.gcda"))).toEqual(oracle(compiler, "streamed.gcda"));
    }
  },
);

test("standard input is added to the files there are, with a weight for each side", () => {
  const cwd = scratch({ "device/obj/a.gcda": arcsFile([1]) });
  const input = Buffer.concat([
    entry("/src/obj/a.gcda", 10),
    entry("/src/b.gcda", 100, true),
    entry("/src/obj/a.gcda", 20),
  ]);
  const env = { GCOV_PREFIX: "device", GCOV_PREFIX_STRIP: "1" };
  expect(tsgcov(["merge-stream", "-w", "2,3"], { cwd, env, input }).status).toBe(0);
  expect(recordsOf(readFileSync(join(cwd, "device/obj/a.gcda")))).toEqual([
    summary(2, 2),
    functionHead(1),
    counters(0, 92),
  ]);
  expect(valuesOf(readFileSync(join(cwd, "device/b.gcda")))).toEqual([[300n]]);
});

test.each([
  ["cut short (at byte 146)", entry("b.gcda", 2).subarray(0, -4)],
  ['the magic word "gcfn" is missing (at byte 75)', Buffer.from("Rebooting...\r\n")],
  ["notes.txt is not a .gcda file", entry("notes.txt", 2)],
])("entries before a fault are kept: %s", (message, rest) => {
  const cwd = scratch({ stream: Buffer.concat([entry("a.gcda", 1), rest]) });
  expect(tsgcov(["merge-stream", "stream"], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd)).toEqual(["a.gcda", "stream"]);
});

test("a file of another build is left as it is", () => {
  const cwd = scratch({ "a.gcda": arcsFile([1, 2]) });
  const { status, stderr } = tsgcov(["merge-stream"], { cwd, input: entry("a.gcda", 1) });
  expect(stderr).toContain("not from the same build as a.gcda");
  expect([status, readFileSync(join(cwd, "a.gcda"))]).toEqual([2, arcsFile([1, 2])]);
});
