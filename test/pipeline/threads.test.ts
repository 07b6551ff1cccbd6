import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { collect } from "../../src/collect.js";
import { readInputs } from "../../src/pipeline/inputs.js";
import { filterOf, judge } from "../../src/pipeline/judge.js";
import { chooseOwners } from "../../src/pipeline/threads/owners.js";
import { PROJECT, tsgcov } from "../support/cli.js";
import { exampleCopy } from "../support/example.js";
import { FIXTURES, PROGRAMS } from "../support/fixtures.js";

test("a source stays with the only thread that has it, and shared ones even out the work", () => {
  const sizes = [
    { "a.c": 100, "large.h": 60, "small.h": 10 },
    { "b.c": 50, "large.h": 40, "small.h": 10 },
  ].map((own) => new Map(Object.entries(own)));
  expect(Object.fromEntries(chooseOwners(sizes))).toEqual({ "a.c": 0, "b.c": 1, "large.h": 1, "small.h": 0 });
});

// Each compiler's build of a program has the same sources, so most functions must change threads.
test.each([{}, { raw: true }, { separateInstances: true, exceptionBranches: true }])(
  "the builds of every compiler give the same model on any number of threads, with %o",
  async (options) => {
    const builds = readdirSync(FIXTURES).flatMap((name) => (/-\d/.test(name) ? join(FIXTURES, name) : []));
    const [alone, ...shared] = await Promise.all(
      [1, 2, 5].map((jobs) => collect(builds, { ...options, root: PROGRAMS, jobs })),
    );
    expect(alone.coverage.files.some(({ conditions }) => conditions.length > 0)).toBe(true);
    expect(alone.coverage.files.some(({ paths }) => paths.some(({ covered }) => covered > 0n))).toBe(true);
    expect(shared).toStrictEqual([alone, alone]);
  },
);

// The example has two objects, so with two threads each has one.
describe("what a worker finds in its sources", () => {
  /** Changes both C files, and gives the report on two threads, which must be that on one. */
  async function afterChange(change, options = {}) {
    const folder = exampleCopy();
    for (const name of ["main.c", "stack.c"]) change(join(folder, "src", name));
    const shared = await collect([folder], { ...options, jobs: 2 });
    expect(shared).toStrictEqual(await collect([folder], { ...options, jobs: 1 }));
    return shared;
  }
  const edit = (change) => (path) => {
    writeFileSync(path, change(readFileSync(path, "utf8")));
    const later = new Date(Date.now() + 3_600_000);
    utimesSync(path, later, later);
  };
  const withExclusions = ({ coverage }) =>
    coverage.files.filter(({ excludedLines }) => excludedLines.length > 0).map(({ path }) => path);
  const warnings = ({ problems }) => problems.map(({ kind, file }) => `${kind} ${file}`);

  test("a marker", async () => {
    const mark = edit((text) => text.replace(/return .*;/g, "$& // LCOV_EXCL_LINE"));
    expect(withExclusions(await afterChange(mark))).toEqual(["src/main.c", "src/stack.c"]);
  });

  test("a pattern of the user's", async () => {
    const options = { excludeLinesByPattern: [/return /], onProgress: () => {} };
    expect(withExclusions(await afterChange(() => {}, options))).toEqual(["src/main.c", "src/stack.c"]);
  });

  test("moved code", async () => {
    expect(warnings(await afterChange(edit((text) => `// A new line.\n${text}`)))).toEqual([
      "source-edited src/main.c",
      "source-edited src/stack.c",
    ]);
  });

  test("no file", async () => {
    const { problems } = await afterChange((path) => rmSync(path));
    expect(problems.map(({ kind }) => kind)).toEqual(["source-mismatch", "source-mismatch"]);
  });
});

test("a build that threads hold is not judged twice, which would leave out their functions", async () => {
  const inputs = await readInputs([exampleCopy()], { jobs: 2 });
  const filter = await filterOf(inputs, {});
  expect((await judge(inputs, filter, {})).coverage.files).toHaveLength(2);
  await expect(judge(inputs, filter, {})).rejects.toThrow("only once");
});

test.each(["main.c", "stack.c"])("--explain tells the same of %s with two jobs", (source) => {
  const cwd = exampleCopy();
  const [alone, shared] = ["1", "2"].map((jobs) =>
    tsgcov(["report", "--explain", source, "-j", jobs], { cwd }),
  );
  expect(alone.stdout).toMatch(/is in the report.* [1-9]\d* of \d+ lines ran/);
  expect(shared).toEqual(alone);
});

test("workers that are never asked to judge do not keep a program from ending", () => {
  const program = `import { collect } from ${JSON.stringify(pathToFileURL(join(PROJECT, "dist/index.js")))};
    const onProgress = () => { throw new Error("given up"); };
    await collect(["."], { jobs: 2, onProgress }).catch(({ message }) => console.log(message));`;
  const options = { cwd: exampleCopy(), encoding: "utf8", timeout: 20_000 };
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program], options);
  expect([status, stdout]).toEqual([0, "given up\n"]);
});

test.each([1, 3])(
  "on %i threads, a build that is packed as if it were large gives the same model",
  async (jobs) => {
    const builds = ["gcc-9", "gcc-16"].map((name) => join(FIXTURES, name));
    const options = { root: PROGRAMS, jobs };
    const inputs = await readInputs(builds, { ...options, mostBlocks: 400 });
    expect(inputs.measurement.functions.length).toBeLessThan(200);
    const { coverage, problems } = await judge(inputs, await filterOf(inputs, options), {
      ...options,
      plainSets: 0,
    });
    const plain = await readInputs(builds, { root: PROGRAMS, jobs: 1 });
    expect({ coverage, problems }).toEqual(await judge(plain, await filterOf(plain, options), options));
  },
);
