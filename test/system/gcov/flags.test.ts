import { join } from "node:path";
import { expect, test } from "vitest";
import { flagsOf } from "../../../src/front-ends/gcov/flags.js";
import { sh } from "../../support/cli.js";
import { FIXTURES, readTranscript } from "../../support/fixtures.js";
import { comparable, enterBuild, gcov } from "../../front-ends/gcov/support.js";

const MAJORS = [9, 10, 11, 12, 13, 14, 15, 16];

function recordedRuns(major) {
  return readTranscript(join(FIXTURES, `gcc-${major}`, "flags.transcript.gz"));
}

test.each(MAJORS)("each flag and each kind of bad input does what it does in gcov %i", async (major) => {
  sh(`sh "${FIXTURES}/variants.sh"`, enterBuild(`gcc-${major}`));
  const runs = recordedRuns(major);
  expect(runs.length).toBeGreaterThan(40);
  for (const expected of runs) {
    // Left to choose by the files, it takes the newest gcov's flags, where -j means JSON.
    const actual = await gcov(expected.args, major < 11 && expected.args[0] === "-j" ? major : undefined);
    // gcov says nothing, or only "corrupted", of a file that is cut short.
    actual.stderr = actual.stderr.replace(/^cut\.gcda: cut short.*\n/m, "");
    expect.soft(comparable(actual), expected.args.join(" ")).toEqual(comparable(expected));
  }
});

test("the recorded runs leave out no flag but --help and --version", () => {
  const words = recordedRuns(16).flatMap(({ args }) => args);
  const letters = words.filter((word) => /^-\w/.test(word)).join("");
  const unused = flagsOf(16).filter(
    ({ short, long }) =>
      !(short && letters.includes(short[0])) && !words.some((word) => word.startsWith(`--${long[0]}`)),
  );
  expect(unused.map(({ long }) => long[0])).toEqual(["version", "help"]);
});
