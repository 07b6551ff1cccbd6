import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newLog } from "../../src/counts/log.js";
import { mergeStream } from "../../src/counts/merge-stream.js";
import { encodeNotes } from "../../src/gcno/write.js";
import {
  arcsFile,
  branchingFunction,
  notesData,
  counters,
  countsFile,
  functionHead,
  oracle,
  oraclesWith,
  recordsOf,
  summary,
  valuesOf,
  words,
} from "../support/binary.js";
import { scratch, tsgcov } from "../support/cli.js";
import { deviceCounts, SENDERS } from "../support/device-logs.js";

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
  ["the dump of b.gcda is left out: cut short", entry("b.gcda", 2).subarray(0, -4)],
  ["the dump of notes.txt is left out: that is not a .gcda file", entry("notes.txt", 2)],
])("the entries around a fault are kept: %s", (message, faulty) => {
  const cwd = scratch({ stream: Buffer.concat([entry("a.gcda", 1), faulty, entry("c.gcda", 3)]) });
  expect(tsgcov(["merge-stream", "stream"], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd)).toEqual(["a.gcda", "c.gcda", "stream"]);
});

test("a file of another build is left as it is", () => {
  const cwd = scratch({ "a.gcda": arcsFile([1, 2]) });
  const { status, stderr } = tsgcov(["merge-stream"], { cwd, input: entry("a.gcda", 1) });
  expect(stderr).toContain("not from the same build as a.gcda");
  expect([status, readFileSync(join(cwd, "a.gcda"))]).toEqual([2, arcsFile([1, 2])]);
});

test.each(Object.keys(SENDERS))("two boots in a log of %s add up in the files", (sender) => {
  const boot = (count) => `Booting\r\n${SENDERS[sender]({ "obj/a.gcda": deviceCounts([count, 1]) })}`;
  const cwd = scratch({ "serial.log": Buffer.from(boot(2) + boot(5), "latin1") });
  expect(tsgcov(["merge-stream", "serial.log"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(valuesOf(readFileSync(join(cwd, "obj/a.gcda")))).toEqual([[7n, 2n]]);
});

test("counts from before GCC 9 are given no summary of a later form", () => {
  const counts = countsFile([functionHead(1), counters(0, 4)], "504*");
  const cwd = scratch({ log: SENDERS.Zephyr({ "a.gcda": counts }) });
  expect(tsgcov(["merge-stream", "log"], { cwd }).status).toBe(0);
  expect(recordsOf(readFileSync(join(cwd, "a.gcda")))).toEqual([functionHead(1), counters(0, 4)]);
});

test("a dump of older firmware does not shut out those that agree", () => {
  const boots = [[9, 9], [1], [2]].map((arcs) => SENDERS.NuttX({ "a.gcda": deviceCounts(arcs) }));
  const cwd = scratch({ log: boots.join("") });
  const { status, stderr } = tsgcov(["merge-stream", "log"], { cwd });
  expect(stderr).toContain("log: line 1: a.gcda: not from the same build");
  expect([status, valuesOf(readFileSync(join(cwd, "a.gcda")))]).toEqual([3, [[3n]]]);
});

test("a log without counts is an error", () => {
  expect(tsgcov(["merge-stream"], { cwd: scratch(), input: "Booting\nPASS\n" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("standard input: it holds no counts"),
  });
});

test.each(["/b/../../out.gcda", "../out.gcda", "../device2/out.gcda", "C:\\b\\..\\..\\out.gcda"])(
  "the name %s writes nothing outside GCOV_PREFIX",
  (name) => {
    const cwd = scratch();
    const input = Buffer.concat([entry(name, 1), entry("/b/../a.gcda", 1)]);
    const { status, stderr } = tsgcov(["merge-stream"], { cwd, input, env: { GCOV_PREFIX: "device" } });
    expect(stderr).toContain("its name leads outside GCOV_PREFIX");
    expect([status, readdirSync(cwd, { recursive: true })]).toEqual([3, ["device", "device/a.gcda"]]);
  },
);

test("without GCOV_PREFIX, a log writes outside the working folder only beside its own build's notes", () => {
  const notes = (fields) => encodeNotes(notesData(branchingFunction(), "B22*", fields));
  const outside = scratch({ "build/a.gcno": notes(), "other/a.gcno": notes({ stamp: 99 }) });
  const cwd = scratch();
  symlinkSync(outside, join(cwd, "link"));
  const names = ["build/a.gcda", "other/a.gcda", "new/a.gcda"].map((name) => join(outside, name));
  const input = Buffer.concat(
    [...names, "link/b.gcda", "../up.gcda", "here/a.gcda"].map((name) => entry(name, 1)),
  );
  const { status, stderr } = tsgcov(["merge-stream"], { cwd, input });
  expect([status, stderr.match(/outside the working folder/g).length]).toEqual([3, 4]);
  const written = readdirSync(outside, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".gcda"),
  );
  expect([written, readdirSync(join(cwd, "here"))]).toEqual([["build/a.gcda"], ["a.gcda"]]);
});
