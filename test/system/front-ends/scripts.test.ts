/** Runs scripts unchanged, once with the real lcov and gcovr and once with the shims first on the PATH. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, TSGCOV, tsgcov } from "../../support/cli.js";
import { codeBlocks } from "../../support/docs.js";
import { readLcov } from "../../support/report.js";

const C_PROJECT = {
  "src/range.h":
    "int clamp(int value, int high);\nstatic inline int twice(int value) {\n  return 2 * value;\n}\n",
  "src/range.c": `#include <stdlib.h>
#include "range.h"
int clamp(int value, int high) {
  if (high < 0) // LCOV_EXCL_BR_LINE
    abort(); // LCOV_EXCL_LINE
  if (value < 0 || high == 0)
    return 0;
  if (value > high)
    return high;
  return twice(value) / 2;
}
`,
  "src/idle.c": "int idle(int value) {\n  while (value > 9)\n    value /= 10;\n  return value;\n}\n",
  "test/main.c": `#include "../src/range.h"
int main(int argc, char **argv) {
  if (argc > 1)
    return clamp(9, 5) != 5;
  return clamp(twice(1), 5) != 2;
}
`,
  "meson.build": `project('p', 'c')
range = static_library('range', 'src/range.c', 'src/idle.c')
test('one', executable('app', 'test/main.c', link_with: range))
`,
};

const BUILD =
  "mkdir build; cd build; gcc --coverage -c ../src/*.c ../test/*.c; gcc --coverage range.o main.o -o app";

/** A project, and a way to run a script in it with the real tools and then with the shims. */
function project(files, build) {
  const folder = scratch(files);
  const shims = scratch();
  tsgcov(["shims", shims]);
  sh(build, folder);
  const [real, ours] = [process.env.PATH, `${shims}:${process.env.PATH}`].map(
    (PATH) => (script) => sh(script, folder, { PATH, HOME: folder }),
  );
  return { folder, real, ours, read: (path) => readFileSync(join(folder, path), "utf8") };
}

const rates = (text) => text.match(/^ {2}\w+\.+: .*/gm);
/** gcovr's columns have moved between its releases. */
const rows = (table) => table.match(/^(\S+\.[ch]|TOTAL) .*/gm).map((row) => row.trim().split(/\s+/));

test("the usual script gives lcov's tracefile, summary and list, and genhtml's rates", () => {
  const { real, ours, read } = project(C_PROJECT, BUILD);
  const [expected, actual] = [real, ours].map((run) => {
    const printed = run(`rc="--rc lcov_branch_coverage=1"
      lcov -q --zerocounters -d build
      lcov -q $rc --capture --initial -d build -o base.info
      build/app
      lcov -q $rc --capture -d build -o run.info
      lcov $rc -a base.info -a run.info -o all.info
      lcov $rc --remove all.info '/usr/*' "$PWD/test/*" -o own.info
      genhtml --branch-coverage own.info -o pages`);
    return {
      rates: rates(printed),
      files: readLcov(read("own.info")),
      lists: run("lcov -l all.info --rc lcov_branch_coverage=1; lcov -l own.info --list-full-path"),
    };
  });
  // lcov 1.16 lists no branches for an object that never ran.
  const idle = Object.keys(actual.files).find((path) => path.endsWith("idle.c"));
  expect(actual.files[idle].branches).toEqual({ 2: [null, null] });
  expect(actual).toEqual(expected);
  expect(expected.rates).toHaveLength(9);
  expect(read("pages/index.html")).toContain('data-generator="tsgcov"');
  expect(rates(real("genhtml --branch-coverage own.info -o theirs"))).toEqual(expected.rates.slice(-3));
});

test("Meson's coverage-html, coverage-xml and coverage-text give the real tools' lines", () => {
  const { real, ours, read } = project(C_PROJECT, "meson setup build -Db_coverage=true; meson test -C build");
  const [expected, actual] = [real, ours].map((run) => {
    const printed = run("for kind in html xml text; do ninja -C build coverage-$kind; done");
    const logs = (name) => read(`build/meson-logs/${name}`);
    return {
      html: /Overall coverage rate:\n(.*)/.exec(printed)[1],
      xml: logs("coverage.xml")
        .match(/lines-(covered|valid)="\d+"/g)
        .sort(),
      text: rows(logs("coverage.txt")),
      isOurs: logs("coveragereport/index.html").includes('data-generator="tsgcov"'),
    };
  });
  expect(actual).toEqual({ ...expected, isOurs: true });
  expect(expected).toMatchObject({ html: "  lines......: 58.8% (10 of 17 lines)", isOurs: false });
});

test("gcovr with a config file, shards joined through its JSON, and gates", () => {
  const config = "filter = src/\nexclude = .*\\.h$\nprint-summary = yes\n";
  const { real, ours } = project({ ...C_PROJECT, "gcovr.cfg": config }, BUILD);
  const script = `build/app; gcovr --delete --json shard-1.json
    build/app x; gcovr --delete --json shard-2.json
    gcovr -a 'shard-*.json' --txt joined.txt --fail-under-line 50 --fail-under-branch 50
    gcovr -a 'shard-*.json' --txt joined.txt --fail-under-line 60 --fail-under-branch 60 || echo "exit $?"
    cat joined.txt`;
  const figures = (text) => ({ totals: text.match(/^(lines:|branches:|exit) .*/gm), rows: rows(text) });
  const expected = figures(real(script));
  // The shards are now the real tool's.
  expect(rows(ours("gcovr -a 'shard-*.json'"))).toEqual(expected.rows);
  expect(figures(ours(script))).toEqual(expected);
  expect(expected.totals.slice(-3)).toEqual([
    "lines: 54.5% (6 out of 11)",
    "branches: 50.0% (4 out of 8)",
    "exit 6",
  ]);
});

const CPP_PROJECT = {
  "pick.h": "template <class T> T pick(T a, T b) {\n  if (a < b)\n    return a;\n  return b;\n}\n",
  "idle.cc": '#include "pick.h"\nchar idle(char c) { return pick<char>(c, 1); }\n',
  "main.cc": `#include <string>
#include "pick.h"
int main(int argc, char **) {
  std::string name("x");
  return pick<int>(argc, 0) + pick<long>(0, argc);
}
`,
};

test("C++ is counted as report counts it, and with TSGCOV_RAW as gcov does", () => {
  const build = "g++ --coverage -c *.cc; g++ --coverage main.o -o app; ./app";
  const { real, ours } = project(CPP_PROJECT, build);
  const lcov = "lcov --rc lcov_branch_coverage=1 --no-external";
  const joined = ours(`${lcov} -q -c -i -d . -o base.info; ${lcov} -q -c -d . -o run.info
    ${lcov} -a base.info -a run.info -o all.info`);
  // idle, main and pick, and the one if.
  expect(rates(joined).slice(1)).toEqual([
    "  functions..: 66.7% (2 of 3 functions)",
    "  branches...: 100.0% (2 of 2 branches)",
  ]);
  expect(
    ours("gcovr --json a.json main.gcda; gcovr --json b.json idle.gcno; gcovr -a '?.json' -s"),
  ).toContain("functions: 66.7% (2 out of 3)\nbranches: 100.0% (2 out of 2)");
  const script = `export TSGCOV_RAW=1; ${lcov} -q -c -d . -o raw.info; ${lcov} --summary raw.info`;
  // gcov lists the if for each of two instances, and a call that may throw. lcov 1.16 lays the instances over each other.
  expect(rates(ours(script))).toEqual([
    ...rates(real(script)).slice(0, 2),
    "  branches...: 50.0% (3 of 6 branches)",
  ]);
});

test("the migration page starts with the shims, and its example works as written", () => {
  const [{ code }] = codeBlocks("docs/migrating.md", "sh");
  const { folder, real } = project(C_PROJECT, `${BUILD}; ./app`);
  const script = code.replace(/^tsgcov/m, '"$TSGCOV"');
  real(`TSGCOV='${TSGCOV}'\n${script}`);
  expect(readFileSync(join(folder, "pages/index.html"), "utf8")).toContain('data-generator="tsgcov"');
});
