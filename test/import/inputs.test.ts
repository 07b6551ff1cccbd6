// How reports reach `tsgcov report`: packed, piped, damaged, or by a pattern that catches its own output.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";

import { collect } from "../../src/index.js";
import { scratch, tsgcov } from "../support/cli.js";
import { readLcov, report } from "../support/report.js";

const ranTimes = (count, path = "a.c") => `SF:${path}\nDA:1,${count}\nend_of_record\n`;

/** Joins files of these contents. */
async function joined(files) {
  const folder = scratch(files);
  const paths = Object.keys(files).map((name) => join(folder, name));
  const { coverage, problems } = await collect(paths, { root: folder });
  return { files: coverage.files, problems };
}

describe("gzip", () => {
  const long = ranTimes(1).repeat(50_000);

  test("is read, also when it is long and when two files were put end to end", async () => {
    const { files, problems } = await joined({
      "a.gz": Buffer.concat([gzipSync(long), gzipSync(ranTimes(7))]),
    });
    expect([files[0].lines.counts, problems]).toEqual([[50_007], []]);
  });

  test("that is cut short is left out whole", async () => {
    const { files, problems } = await joined({
      "a.gz": gzipSync(long).subarray(0, -30),
      "b.info": ranTimes(7),
    });
    expect(files[0].lines.counts).toEqual([7]);
    expect(problems).toMatchObject([
      { kind: "damaged", isReport: true, detail: expect.stringContaining("a damaged gzip file") },
    ]);
  });
});

test.each([
  ["plain", String],
  ["packed", gzipSync],
])("- is standard input, %s", (_, pack) => {
  const cwd = scratch({ "a.info": ranTimes(2) });
  const { stdout } = tsgcov(["report", "a.info", "-", "-f", "lcov=-"], { cwd, input: pack(ranTimes(3)) });
  expect(readLcov(stdout)["a.c"].lines).toEqual({ 1: 5 });
});

test("a name in Latin-1 leaves those in UTF-8 as they are", async () => {
  const both = Buffer.concat([
    Buffer.from(ranTimes(1, "naïve.c")),
    Buffer.from(ranTimes(4, "café.c"), "latin1"),
  ]);
  const { files } = await joined({ "a.info": ranTimes(1, "naïve.c"), "b.info": both });
  expect(files.map(({ path, lines }) => [path, lines.counts])).toEqual([
    ["caf\udce9.c", [4]],
    ["naïve.c", [2]],
  ]);
});

test("a report that goes bad halfway adds nothing, and the advice fits a report", () => {
  const cwd = scratch({
    "a.info": ranTimes(1),
    "b.info": `${ranTimes(10)}SF:b.c\nDA:x\n`,
    "c.info": ranTimes(100),
  });
  const { status, files, messages } = report(["a.info", "b.info", "c.info"], cwd);
  expect([status, Object.keys(files), files["a.c"].lines]).toEqual([3, ["a.c"], { 1: 101 }]);
  expect(messages).toContain("b.info: line 5: a malformed DA record");
  expect(messages).not.toMatch(/rebuild|notes/i);
});

test("a folder of reports is told to name them", async () => {
  const failure = collect([scratch({ "1/lcov.info": ranTimes(1) })]);
  await expect(failure).rejects.toThrow("1/lcov.info");
  await expect(failure).rejects.not.toThrow("--coverage");
});

describe("an input that is also an output", () => {
  const twice = (args, files, output) => {
    const cwd = scratch(files);
    tsgcov(["report", ...args], { cwd });
    const { stderr } = tsgcov(["report", ...args, output], { cwd });
    return { stderr, lines: readLcov(readFileSync(join(cwd, output), "utf8"))["a.c"].lines };
  };
  const shards = { "coverage/1.info": ranTimes(5), "coverage/2.info": ranTimes(5) };

  test("is left out where a pattern has caught it beside the shards", () => {
    const { stderr, lines } = twice([...Object.keys(shards), "-f", "lcov"], shards, "coverage/lcov.info");
    expect(lines).toEqual({ 1: 10 });
    expect(stderr).toContain("coverage/lcov.info is left out");
  });

  test("is added to, with a warning, where the user named it as the output", () => {
    const { stderr, lines } = twice([...Object.keys(shards), "-f", "lcov=all.info"], shards, "all.info");
    expect(lines).toEqual({ 1: 20 });
    expect(stderr).toContain("all.info is both an input and an output");
  });

  test("is read as any other when it is the only one", () => {
    const cwd = scratch({ "coverage/lcov.info": ranTimes(5) });
    const { status, stderr } = tsgcov(["report", "coverage/lcov.info", "-f", "lcov"], { cwd });
    expect([status, /warning/.test(stderr)]).toEqual([0, false]);
    expect(readFileSync(join(cwd, "coverage/lcov.info"), "utf8")).toContain("DA:1,5");
  });
});
