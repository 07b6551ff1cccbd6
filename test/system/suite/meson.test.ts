import { expect, test } from "vitest";
import { ACTOR, COMMIT, sharedProject } from "./support.js";

const project = sharedProject(
  {
    "actor.c": ACTOR,
    "meson.build": `project('p', 'c')
actor = executable('actor', 'actor.c')
test('-one / a', actor, args: ['one'], suite: ['quick', 'unit'])
test('child', actor, args: ['./actor two'], is_parallel: false)
test('rules', actor, args: ['test "$COLOUR" = red', 'test -f actor.c'], env: ['COLOUR=red'], workdir: meson.current_source_dir())
test('surroundings', find_program('env'), env: {'PATH': '/nowhere', 'log.level': '1'})
test('expected', actor, args: ['false'], should_fail: true)
test('tap', actor, args: ['echo 1..1; echo ok'], protocol: 'tap')
test('-told', actor, args: ['eval "$ORDER"'])
test('excluded', actor, args: ['false'], suite: 'slow')
add_test_setup('usual', is_default: true, exclude_suites: 'slow')
`,
  },
  "meson setup build -Db_coverage=true",
);
const ranBy = (text) => project.tests(`--line ${project.place("actor.c", text)}`);

test("Meson builds first, its rules hold, and only a failed test is run again", () => {
  const first = project.tsgcov("run", { ORDER: "./actor three; false" });
  expect(first).toMatchObject({ status: 1, stderr: "tsgcov: recorded 7 tests; failed: -told\n" });
  expect(first.stdout).toContain("ran three");
  expect(first.stdout).not.toContain("counts folder");
  expect([ranBy("ran one"), ranBy("ran two"), ranBy("ran three")]).toEqual([
    ["-one / a"],
    ["child"],
    ["-told"],
  ]);
  expect(project.tsgcov("run --diff HEAD")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("recorded 2 tests\n"),
  });
  expect(project.tests("--diff HEAD")).toEqual(["surroundings"]);
});

test("a test has the environment that Meson gives it", () => {
  const printedIn = (log) =>
    JSON.parse(project.sh(`grep '"name": "[^"]*surroundings"' build/meson-logs/${log}`))
      .stdout.split("\n")
      .filter((line) => !/^(GCOV_PREFIX\w*|MALLOC_PERTURB_|_|SHLVL|(OLD)?PWD)=/.test(line))
      .sort();
  project.sh("meson test -C build surroundings");
  expect(printedIn("tsgcov-*.json")).toEqual(printedIn("testlog.json"));
  expect(printedIn("testlog.json")).toContain("log.level=1");
});

test("a test setup keeps its own wrapper", () => {
  project.replace(
    "meson.build",
    "exclude_suites: 'slow'",
    "exclude_suites: ['slow', 'more'], exe_wrapper: ['env', 'ORDER=./actor three']",
  );
  project.sh(`sed -i "/'rules'\\|'expected'\\|'tap'\\|'child'\\|'surroundings'/d" meson.build; ${COMMIT}`);
  expect(project.tsgcov("run")).toMatchObject({ status: 0, stderr: "tsgcov: recorded 2 tests\n" });
  expect([ranBy("ran two"), ranBy("ran three")]).toEqual([[], ["-told"]]);
});
