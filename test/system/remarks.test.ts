import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, scratch, sh, tsgcov } from "../support/cli.js";

const SOURCE = `${readFileSync(join(PROJECT, "test/inspect/remarks/fixtures/kinds.c"), "utf8")}
static void step(float *p, const float *q, int n) {
  for (int i = 0; i < n; i++) p[i] = q[i] + 1;
}
void twice(int n) { step(a, b, n); step(b + 1, b, n); }
`;
const COVERAGE = "mkdir -p build; cd build; gcc --coverage -c ../a.c";
const FAST = "mkdir -p fast; cd fast; gcc -O3 -fsave-optimization-record -fopt-info-vec=said -c ../a.c";
const loops = (cwd, ...flags) => tsgcov(["loops", "build", "--remarks", "fast", ...flags], { cwd });

test("the verdicts are those of -fopt-info-vec, with the accesses as they were written", () => {
  const cwd = scratch({ "a.c": SOURCE });
  sh(`(${COVERAGE}); (${FAST})`, cwd);
  const listed = JSON.parse(loops(cwd, "--json").stdout).loops;
  const said = readFileSync(join(cwd, "fast/said"), "utf8").matchAll(
    /a\.c:(\d+):\d+: optimized: loop vectorized/g,
  );
  const vectorized = listed.filter((loop) => loop.vectorized).map(({ line }) => line);
  expect(new Set(vectorized)).toEqual(new Set([...said].map(([, line]) => Number(line))));
  expect(Object.fromEntries(listed.map((loop) => [loop.function, loop]))).toMatchObject({
    carried: {
      vectorized: false,
      dependences: [{ kind: "carried", distance: 1, references: [{ text: "a[i - 1]" }] }],
    },
    checked: { dependences: [{ kind: "checked", references: [{ text: "in[i]" }, { text: "out[i]" }] }] },
    unknown: { dependences: [{ kind: "unknown", references: [{ text: "a[where[i]]" }] }] },
    replaced: { vectorized: null, dependences: [] },
    step: { copies: { vectorized: 1, total: 2 } },
  });
  expect(loops(cwd, "--function", "checked").stdout).toContain(
    "`in[i]` and `out[i]` do not overlap; `restrict`",
  );
});

test.each([
  ["before", FAST, COVERAGE, "a.c has changed since"],
  ["after", COVERAGE, FAST, "its loops are not where the coverage build has those of a.c"],
])("records from %s an edit are named, and not joined", (_, first, second, cause) => {
  const cwd = scratch({ "a.c": SOURCE });
  utimesSync(join(cwd, "a.c"), 1, 1);
  sh(`${first}; touch -d 2020-01-01 *`, cwd);
  writeFileSync(join(cwd, "a.c"), `\n${SOURCE}`);
  sh(second, cwd);
  const { status, stdout, stderr } = loops(cwd, "--json");
  expect(stderr).toContain(`fast/a.c.opt-record.json.gz: ${cause}`);
  expect([status, ...new Set(JSON.parse(stdout).loops.map((loop) => loop.vectorized))]).toEqual([3, null]);
});

test("damaged records are named, and a folder without any says how to get them", () => {
  const cwd = scratch({ "a.c": SOURCE, "fast/readme": "" });
  sh(COVERAGE, cwd);
  expect(loops(cwd)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("-fsave-optimization-record"),
  });
  writeFileSync(join(cwd, "fast/a.c.opt-record.json.gz"), "x");
  expect(loops(cwd)).toMatchObject({ status: 3, stderr: expect.stringContaining("not a whole gzip file") });
});
