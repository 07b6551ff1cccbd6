import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeNotes } from "../../src/gcno/write.js";
import {
  arcsFile,
  branchingFunction,
  counters,
  countsFile,
  functionHead,
  merged,
  notesData,
  recordsOf,
  summary,
  valuesOf,
} from "../support/binary.js";
import { scratch, sh, TSGCOV, tsgcov } from "../support/cli.js";

const QUIET = { status: 0, stdout: "", stderr: "" };
const values = (cwd, path) =>
  valuesOf(readFileSync(join(cwd, path)))
    .flat()
    .map(Number);
const reshaped = countsFile([summary(), functionHead(1, { cfgChecksum: 1 }), counters(0, 1, 2)]);

test("files go into merged.gcda, each as often as its weight", () => {
  const cwd = scratch({ "a.gcda": arcsFile([1, 2]), "b.gcda": arcsFile([10, 0]) });
  expect(tsgcov(["merge", "a.gcda", "b.gcda", "a.gcda", "--weight", "1,3,2"], { cwd })).toEqual(QUIET);
  expect(recordsOf(readFileSync(join(cwd, "merged.gcda")))).toEqual([
    summary(6, 6),
    functionHead(1),
    counters(0, 33, 6),
  ]);
});

test("counts files with names in capitals, as on a FAT card, are merged too", () => {
  const cwd = scratch({ "one/MAIN.GCDA": arcsFile([1]), "two/MAIN.GCDA": arcsFile([10]) });
  expect(tsgcov(["merge", "one", "two"], { cwd })).toEqual(QUIET);
  expect(values(cwd, "merged_profile/MAIN.GCDA")).toEqual([11]);
});

test("folders are matched by relative path, and a file in only one is carried over", () => {
  const cwd = scratch({
    "one/lib/a.gcda": arcsFile([1]),
    "one/b.gcda": arcsFile([2]),
    "two/lib/a.gcda": arcsFile([10]),
    "two/c.gcda": arcsFile([20]),
    "merged_profile/b.gcda": arcsFile([99]),
    "merged_profile/other.gcda": arcsFile([7]),
  });
  expect(tsgcov(["merge", "one/", "./two", "-w", "1,2"], { cwd })).toEqual(QUIET);
  const names = ["lib/a", "b", "c", "other"];
  expect(names.flatMap((name) => values(cwd, `merged_profile/${name}.gcda`))).toEqual([21, 2, 40, 7]);
  expect(readdirSync(join(cwd, "merged_profile"))).toEqual(["b.gcda", "c.gcda", "lib", "other.gcda"]);
});

test("the output may be an input, and a link in it is written through", () => {
  const cwd = scratch({
    "one/a.gcda": arcsFile([1]),
    "two/a.gcda": arcsFile([10]),
    "real.gcda": arcsFile([5]),
  });
  symlinkSync("../real.gcda", join(cwd, "two/b.gcda"));
  expect(tsgcov(["merge", "one", "two", "-o", "two", "-w", "1,2"], { cwd })).toEqual(QUIET);
  expect(["one/a.gcda", "two/a.gcda", "real.gcda"].flatMap((path) => values(cwd, path))).toEqual([1, 21, 10]);
});

test("an output inside an input is not read by the next call", () => {
  const cwd = scratch({ "a.gcda": arcsFile([1]) });
  for (let call = 0; call < 2; call++) expect(tsgcov(["merge", ".", "-o", "out"], { cwd })).toEqual(QUIET);
  expect(readdirSync(join(cwd, "out"))).toEqual(["a.gcda"]);
});

test("an object from two builds is named with its function, and only the others are written", () => {
  const cwd = scratch({
    "one/a.gcda": arcsFile([1, 2]),
    "one/a.gcno": encodeNotes(notesData(branchingFunction())),
    "two/a.gcda": reshaped,
    "two/b.gcda": arcsFile([3]),
    "two/empty.gcda": "",
  });
  const { status, stderr } = tsgcov(["merge", "one", "two", "-o", "out"], { cwd });
  expect(stderr).toContain("two/a.gcda: not from the same build as one/a.gcda: function pick changed shape");
  expect(stderr).toContain("two/empty.gcda: cut short");
  expect([status, readdirSync(join(cwd, "out"))]).toEqual([3, ["b.gcda"]]);
});

test("another stamp is refused unless --ignore-stamp is given, and then the later is kept", () => {
  const later = (count, runs) =>
    countsFile([summary(runs, runs), functionHead(1), counters(0, count)], "B22*", { stamp: 8 });
  const cwd = scratch({ "a.gcda": arcsFile([1]), "b.gcda": later(2, 1) });
  const args = ["merge", "a.gcda", "b.gcda", "-o", "a.gcda"];
  expect(tsgcov(args, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--ignore-stamp"),
  });
  expect(tsgcov([...args, "--ignore-stamp"], { cwd })).toEqual(QUIET);
  expect(readFileSync(join(cwd, "a.gcda"))).toEqual(later(3, 2));
});

test("a pipe is read once, also where its file needs the thorough merge", () => {
  const cwd = scratch({ "a.gcda": arcsFile([1]), "b.gcda": arcsFile([10]).subarray(0, -4) });
  sh(`cat b.gcda | "${TSGCOV}" merge a.gcda a.gcda /dev/stdin a.gcda`, cwd);
  expect(values(cwd, "merged.gcda")).toEqual([13]);
});

test("a write that fails leaves every file as it was", () => {
  const cwd = scratch({ "one/a.gcda": arcsFile([1]), "one/b.gcda": arcsFile(Array(5000).fill(1)) });
  const script = `trap "" XFSZ; ulimit -f 8; exec "$0" merge one one -o one`;
  const { status, stderr } = spawnSync("sh", ["-c", script, TSGCOV], {
    cwd,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([2, "tsgcov: error: one/b.gcda: cannot write it: file too large\n"]);
  expect(readdirSync(join(cwd, "one"))).toEqual(["a.gcda", "b.gcda"]);
  expect(values(cwd, "one/a.gcda")).toEqual([1]);
});

test.each([
  [["one", "one/a.gcda"], "Give only files, or only folders"],
  [["one", "gone"], "gone: cannot read it: no such file"],
  [["one/a.gcda", "./merged.gcda"], "merged.gcda is an input, and the default output"],
  [["none"], "no .gcda files in none"],
  [["one", "one", "-w", "1"], "a number for each input"],
  [["one", "-w", "0.5"], "Weights are whole numbers"],
  [["one/a.gcda", "-o", "none"], "none is a folder"],
])("merge %j is refused", (args, message) => {
  const cwd = scratch({ "one/a.gcda": arcsFile([1]), "merged.gcda": arcsFile([1]), "none/a.c": "" });
  expect(tsgcov(["merge", ...args], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

describe("counts in the output that are not among the inputs", () => {
  const SHARDS = { "one/a.gcda": arcsFile([1, 0]), "two/a.gcda": arcsFile([10, 0]) };
  const merge = (files) => {
    const cwd = scratch({ ...SHARDS, ...files });
    return { ...tsgcov(["merge", "one", "two", "-o", "out"], { cwd }), counts: values(cwd, "out/a.gcda") };
  };
  const notes = (fields) => encodeNotes(notesData(branchingFunction(), "B22*", fields));

  test("are added where they are a build's own", () => {
    expect(merge({ "out/a.gcda": arcsFile([100, 5]), "out/a.gcno": notes() })).toEqual({
      ...QUIET,
      counts: [111, 5],
    });
  });

  test("are not added to twice by a merge that is repeated", () => {
    const files = { "out/a.gcda": merged(...Object.values(SHARDS)), "out/a.gcno": notes() };
    expect(merge(files)).toMatchObject({ stderr: expect.stringContaining("already"), counts: [11, 0] });
  });

  test("are replaced where the build's notes show them to be stale", () => {
    const stale = countsFile([summary(), functionHead(1), counters(0, 100, 5)], "B22*", { stamp: 99 });
    expect(merge({ "out/a.gcda": stale, "out/a.gcno": notes() })).toEqual({ ...QUIET, counts: [11, 0] });
  });

  test("are replaced with a warning where they are damaged", () => {
    const files = { "out/a.gcda": arcsFile([100, 5]).subarray(0, -9), "out/a.gcno": notes() };
    const stderr = expect.stringContaining(
      "out/a.gcda: it was replaced, as it could not be added to: cut short",
    );
    expect(merge(files)).toMatchObject({ status: 0, stderr, counts: [11, 0] });
  });

  test("are kept elsewhere, if they hold a run that the inputs lack", () => {
    const stderr = expect.stringContaining("it holds runs that the inputs lack");
    expect(merge({ "out/a.gcda": arcsFile([1, 1]) })).toMatchObject({ status: 2, stderr, counts: [1, 1] });
  });

  test("give way to a result that holds them all", () => {
    const stderr = expect.stringContaining("it was replaced");
    expect(merge({ "out/a.gcda": arcsFile([3, 0]) })).toMatchObject({ status: 0, stderr, counts: [11, 0] });
    expect(merge({ "out/a.gcda": merged(...Object.values(SHARDS)) })).toEqual({ ...QUIET, counts: [11, 0] });
  });

  test("stop a rewrite into a build", () => {
    const cwd = scratch({ ...SHARDS, "out/a.gcda": arcsFile([7, 7]), "out/a.gcno": notes() });
    expect(tsgcov(["rewrite", "-s", "2/1", "one", "-o", "out"], { cwd }).status).toBe(2);
    expect(values(cwd, "out/a.gcda")).toEqual([7, 7]);
  });
});
