import { expect, test } from "vitest";
import { expectedRuns, fixture, listFixtures } from "../../support/fixtures.js";
import { enterBuild, gcov } from "../../front-ends/gcov/support.js";

/** The count of each line with code. llvm-cov differs from gcov 9 in the marks around it. */
function lineCounts(listing) {
  const rows = [...listing.matchAll(/^ *(\d+|#####|=====)\*?: *(\d+):(?!\/\*EOF\*\/)/gm)].reverse();
  // A group's sum comes before its members' counts, and wins.
  return Object.fromEntries(rows.map(([, count, line]) => [line, Number(count) || 0]));
}

/** Only the B11* layout marks the functions that the compiler made. llvm-cov lists them; no gcov does. */
const ARTIFICIAL_LINES = { "clang-14-B11/classes": [13, 23, 24] };

test.each(listFixtures().filter(({ compiler }) => compiler.startsWith("clang")))(
  "$name: the listings have llvm-cov's line counts",
  async (build) => {
    enterBuild(build.compiler, [build.program]);
    const [expected] = expectedRuns(build);
    const { status, files } = await gcov(expected.args);
    expect(status).toBe(0);
    expect(Object.keys(files).sort()).toEqual(Object.keys(expected.files).sort());
    for (const name in files) {
      const counts = lineCounts(expected.files[name]);
      for (const line of ARTIFICIAL_LINES[build.name] ?? []) delete counts[line];
      expect(lineCounts(files[name]), name).toEqual(counts);
    }
  },
);

test.each([
  ["avr-5", "9.1.0"],
  ["clang-14", "9.1.0"],
  ["clang-14-B11", "11.1.0"],
])("%s gets the nearest dialect", async (compiler, version) => {
  enterBuild(compiler, ["control"]);
  const json = JSON.parse((await gcov(["-jt", "control.gcno"])).stdout);
  expect(json).toMatchObject({ format_version: "1", gcc_version: version });
});

test("notes without end lines announce each of two functions on one line", async () => {
  enterBuild("avr-5", ["control"]);
  const { stdout } = await gcov(["-tb", "control.gcno"]);
  expect(stdout).toMatch(/^function (first|second) .*\nfunction (first|second) .*\n +#####: +\d+:int first/m);
});

test("in one call, each source is listed in the dialect of its own compiler", async () => {
  enterBuild("gcc-9", []);
  const builds = [fixture("gcc-9", "process"), fixture("gcc-16", "classes")];
  const { files } = await gcov(["-a", "-b", "-c", "-u", "-m", ...builds.map(({ notes }) => notes)]);
  for (const build of builds) {
    const [[name, expected]] = Object.entries(expectedRuns(build)[1].files);
    const alone = /^( +-: +0:(Graph|Data|Runs):|path coverage omitted).*\n/gm;
    expect(files[name]).toBe(expected.replace(alone, ""));
  }
});
