import { expect, test } from "vitest";
import { expectedRuns, listFixtures } from "../../support/fixtures.js";
import { comparable, enterBuild, gcov } from "../../front-ends/gcov/support.js";

test.each(listFixtures().filter(({ hasJson }) => hasJson))(
  "$name: files, stdout, stderr and exit code are those of its own gcov",
  async (fixture) => {
    enterBuild(fixture.compiler, [fixture.program]);
    const runs = expectedRuns(fixture);
    expect(runs).toHaveLength(3);
    for (const expected of runs) expect(comparable(await gcov(expected.args))).toEqual(comparable(expected));
  },
);
