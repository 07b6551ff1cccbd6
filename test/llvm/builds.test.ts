// The builds of fixtures/gate.c. Expected values are llvm-cov's, or worked out from the source.
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check } from "../../src/inspect/check/check.js";
import { dumpLlvm } from "../../src/inspect/dump/llvm.js";
import { findInputs } from "../../src/build/find.js";
import { findLlvmFiles } from "../../src/build/programs.js";
import { encodeProfile } from "../../src/llvm/write-profile.js";
import { measurePrograms } from "../../src/measure/llvm/build.js";
import { briefly, gateBuild, llvmFixture } from "../support/llvm.js";
import { readLcov } from "../support/report.js";

const VERSIONS = [13, 16, 18, 19, 23];
const buildOf = (version, more = {}) =>
  gateBuild({ gate: `clang-${version}/gate`, "gate.profraw": `clang-${version}/gate.profraw`, ...more });

const WRITTEN = {
  lines: {
    3: 0,
    5: 3,
    8: 3,
    9: 2,
    10: 1,
    13: 1,
    15: 1,
    16: 1,
    17: 1,
    18: 1,
    19: 1,
    20: 1,
    21: 0,
    22: 0,
    24: 1,
  },
  functions: { unused: 0, opens: 3, main: 1 },
  branches: {
    8: ["true a: 2", "false a: 1", "true b: 1", "false b: 1", "true c: 1", "false c: 1"],
    16: ["default argc: 0", "case case 1:…: 1", "case case 3: 0"],
  },
};

describe.each(VERSIONS)("clang %i", (version) => {
  test("--raw has the lines, functions and branches of llvm-cov export", async () => {
    const [expected] = Object.values(readLcov(llvmFixture(`clang-${version}/gate.info`).toString()));
    const { files, problems } = await briefly(buildOf(version), ["."], { raw: true });
    expect(problems).toEqual([]);
    expect(files["gate.c"]).toMatchObject(expected);
    expect(Object.keys(files["gate.c"].lines)).toEqual(Object.keys(expected.lines));
  });

  test("the report has what was written, and the merged profile gives the same", async () => {
    const folder = buildOf(version, { "gate.profdata": `clang-${version}/gate.profdata` });
    const report = await briefly(folder);
    const { lines, functions, branches, conditions } = report.files["gate.c"];
    expect({ lines, functions, branches }).toEqual(WRITTEN);
    // The one run with `b` false has `c` true, which masks it.
    expect(conditions).toEqual(version >= 18 ? ["8 a,b,c 111 101"] : []);
    expect(await briefly(folder, ["gate", "gate.profdata"])).toEqual(report);
    expect(await briefly(folder, [".", "gate.profdata"])).toEqual(report);
  });

  test("counts that tsgcov writes are read back", async () => {
    const folder = buildOf(version);
    const { programs } = measurePrograms(findLlvmFiles([folder], findInputs([folder])), { pathMap: [] });
    const functions = programs.units[0].functions.map(({ unit, at, counts }) => ({
      identity: unit.records.seek(at).identity,
      ...counts,
    }));
    const written = buildOf(version, { "gate.profraw": encodeProfile(programs.programs[0].id, functions) });
    expect(await briefly(written)).toEqual(await briefly(folder));
  });
});

test("--raw has llvm-cov's MC/DC, in which a term needs a pair of runs that differ in it alone", async () => {
  expect((await briefly(buildOf(19), ["."], { raw: true })).files["gate.c"].conditions).toEqual([
    "8 ? 100 100",
  ]);
});

test.each([
  ["i386.elf", 32],
  ["powerpc64.elf", 64],
  ["universal.macho.gz", 64],
  ["i686.exe", 32],
  ["x86_64.exe", 64],
])("%s is paired with a profile that has no build id by its functions", async (name, bits) => {
  const { files, problems } = await briefly(
    gateBuild({ gate: `formats/${name}`, "a.profraw": `formats/${bits}.profraw` }),
  );
  expect(problems).toEqual([]);
  expect(files["gate.c"]).toMatchObject(WRITTEN);
});

test.each(["elf.o", "mach-o.o", "coff.obj"])(
  "%s alone never ran, and beside its program adds nothing",
  async (name) => {
    const alone = await briefly(gateBuild({ [name]: `formats/${name}` }));
    expect(alone.files["gate.c"].functions).toEqual({ unused: 0, opens: 0, main: 0 });
    expect(alone.problems).toEqual([expect.stringMatching(/^never-ran/)]);
    const linked = gateBuild({
      [name]: `formats/${name}`,
      gate: "formats/x86_64.exe",
      "a.profraw": "formats/64.profraw",
    });
    expect((await briefly(linked)).files["gate.c"]).toMatchObject(WRITTEN);
  },
);

describe("which profiles count", () => {
  const callsIn = async (folder, paths) => (await briefly(folder, paths)).files["gate.c"].functions.opens;
  const profile = llvmFixture("clang-19/gate.profraw");

  test("each run once, whether in its own file or after another, and whatever copies of the program there are", async () => {
    const more = { "installed/gate": "clang-19/gate", "two.profraw": Buffer.concat([profile, profile]) };
    expect(await callsIn(buildOf(19, more))).toBe(9);
  });

  test("a named merged profile gives way to raw ones that hold it", async () => {
    const folder = buildOf(19, { "later.profraw": profile, "all.profdata": "clang-19/gate.profdata" });
    expect(await callsIn(folder, [".", "all.profdata"])).toBe(6);
  });

  test("a merged profile that is not named does not", async () => {
    expect(
      await callsIn(gateBuild({ gate: "clang-19/gate", "all.profdata": "clang-19/gate.profdata" })),
    ).toBe(0);
  });

  test("a profile may have any name where it is named", async () => {
    expect(await callsIn(gateBuild({ gate: "clang-19/gate", counts: profile }), ["gate", "counts"])).toBe(3);
  });

  test.each([
    ["no-program", llvmFixture("clang-16/gate.profraw")],
    ["empty-profile", Buffer.alloc(0)],
    ["damaged", profile.subarray(0, 300)],
    ["damaged", Buffer.from("this is a text, and no profile")],
  ])(
    "one that cannot be used is named as %s, by report and by check, and the others count",
    async (kind, bytes) => {
      const folder = buildOf(19, { "bad.profraw": bytes });
      const { files, problems } = await briefly(folder);
      expect(problems).toEqual([`${kind} bad.profraw`]);
      expect(files["gate.c"].functions.opens).toBe(3);
      expect(check([folder])).toMatchObject({
        files: { programs: 1, profiles: 2, programsNeverRun: 0 },
        findings: [{ kind, file: join(folder, "bad.profraw") }],
      });
    },
  );
});

test("a source that was edited since the build is named, and its branches get no names from it", async () => {
  const folder = gateBuild({
    gate: "clang-19/gate",
    "gate.profraw": "clang-19/gate.profraw",
    "gate.c": Buffer.from(`\n${llvmFixture("gate.c")}`),
  });
  utimesSync(join(folder, "gate"), 1000, 1000);
  const { files, problems } = await briefly(folder, ["."], {
    pathMap: [{ from: "/tmp/tsgcov-llvm-fixtures", to: folder }],
  });
  expect(problems).toEqual(["source-edited gate.c"]);
  expect(files["gate.c"].branches[8][0]).toBe("?: 2");
});

describe("dump", () => {
  const dump = (path, flags) => [...dumpLlvm(llvmFixture(path), "f", flags)].join("");

  test.each(["gate.profraw", "gate.profdata"])("gives the counters of %s", (name) => {
    expect(dump(`clang-19/${name}`, { long: true })).toMatch(
      /FUNCTION gate.c:opens hash=0x000000a3ce498458 counters=6\nf: {4}3 2 2 1 2 1\n/,
    );
  });

  test("gives the regions of a program", () => {
    const { maps } = JSON.parse(dump("clang-16/gate", { json: true }));
    const opens = maps[0].units[0].functions.find(({ name }) => name === "gate.c:opens");
    expect(opens.regions[0]).toEqual({
      kind: "code",
      file: 0,
      line: 6,
      column: 1,
      endLine: 11,
      endColumn: 2,
      counts: ["#0"],
    });
    expect(opens.regions.filter(({ kind }) => kind === "branch").map(({ column }) => column)).toEqual([
      8, 13, 19,
    ]);
  });

  test.each([
    [5, "from before clang 13"],
    [99, "which is newer than this tsgcov"],
  ])("refuses a profile of version %i", (version, words) => {
    const bytes = llvmFixture("clang-19/gate.profraw").fill(version, 8, 9);
    expect(() => dumpLlvm(bytes, "f", {})).toThrow(`f: a profile of version ${version}, ${words}`);
  });
});
