// Checks the choice of tests on random edits of one line. PROJECT is a clean git checkout, and BUILD a CMake build of
// it with Ninja. Each edit is built, and all tests are run to see which fail. For the first --compare edits, one after
// another, the report after `run --diff` must also equal that after a full run from zero.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { commandLine, quote, scratchFolder, TSGCOV } from "./measure.js";

const {
  flags,
  paths: [project, buildPath, ...groups],
} = commandLine(
  "node bench/mutations.js PROJECT BUILD [--count N] [--compare N] [--seed N] WEIGHT:FILE,FILE...",
  { count: 100, compare: 20, seed: 1 },
  [3, Infinity],
);
const [build, scratch] = [buildPath, scratchFolder()].map(quote);
const files = groups.flatMap((group) => Array(Number.parseInt(group)).fill(group.split(":")[1].split(",")));

/** Each rewrites a line. The last two also move the lines after it. */
const OPERATORS = [
  [/==/, "!="],
  [/!=/, "=="],
  [/ <=? /, " > "],
  [/ >=? /, " < "],
  [/&&/, "||"],
  [/\|\|/, "&&"],
  [/ \+ /, " - "],
  [/ - /, " + "],
  [/\btrue\b/, "false"],
  [/\bfalse\b/, "true"],
  [/\b\d+\b/, (digits) => Number(digits) + 1],
  [/^\s+[\w*][^;{}]*;\n/, ""],
  [/\bif \(/, "if (0 &&\n"],
];

let state = flags.seed;
const random = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);
const sh = (command) =>
  spawnSync(command, { shell: true, cwd: project, encoding: "utf8", maxBuffer: Infinity });
const isBuilt = () => sh(`ninja -j1 -C ${build}`).status === 0;

/** Edits a random line of one of some files, and gives the place. */
function mutate(paths) {
  for (;;) {
    const path = paths[random(paths.length)];
    const lines = readFileSync(join(project, path), "latin1").split(/(?<=\n)/);
    const [at, [pattern, replacement]] = [random(lines.length), OPERATORS[random(OPERATORS.length)]];
    if (/^\s*(\/?\*|\/\/)/.test(lines[at]) || !pattern.test(lines[at])) continue;
    writeFileSync(
      join(project, path),
      lines.with(at, lines[at].replace(pattern, replacement)).join(""),
      "latin1",
    );
    return `${path}:${at + 1}`;
  }
}

/** Whether each line and branch is covered. */
function verdicts() {
  const { stdout } = sh(`${TSGCOV} report ${build} -f lcov=-`);
  return stdout.match(/^(SF|DA|BRDA):.*/gm).map((line) => line.replace(/,[1-9]\d*$/, ",ran"));
}

function differences(some, others) {
  return some.filter((line, i) => line !== others[i]).length + Math.abs(some.length - others.length);
}

function fullRun() {
  sh(`${TSGCOV} reset ${build}; ${TSGCOV} run ${build}`);
  return verdicts();
}

/**
 * How many verdicts differ between a partial run and a full one. Undefined where full runs differ among themselves, as
 * after an edit that reads memory which was never written. Each partial run builds on the records of the one before,
 * which are kept apart.
 */
function compareWithFullRun() {
  const records = `${build}/.tsgcov-tests`;
  sh(`mv ${records} ${scratch}/first; mv ${scratch}/latest ${records}; ${TSGCOV} run ${build} --diff HEAD`);
  const partial = verdicts();
  sh(`mv ${records} ${scratch}/latest`);
  const full = fullRun();
  const differing = differences(full, partial);
  const isUnsteady = differing > 0 && [1, 2, 3, 4].some(() => differences(full, fullRun()) > 0);
  sh(`rm -r ${records}; mv ${scratch}/first ${records}`);
  return isUnsteady ? undefined : differing;
}

if (!isBuilt() || sh(`${TSGCOV} reset ${build}; ${TSGCOV} run ${build}`).status !== 0)
  throw new Error("the project must build, and pass its tests");
sh(`cp -a ${build}/.tsgcov-tests ${scratch}/latest`);
const total = Number(/Total Tests: (\d+)/.exec(sh(`ctest --test-dir ${build} -N`).stdout)[1]);
const sums = { edits: 0, failing: 0, missed: 0, share: 0, compared: 0, differing: 0 };
while (sums.edits < flags.count) {
  // An edit that does not compile is replaced by another of the same group.
  const paths = files[random(files.length)];
  let place;
  do {
    sh("git checkout -q .");
    place = mutate(paths);
  } while (!isBuilt());
  const chosen = JSON.parse(sh(`${TSGCOV} tests ${build} --diff HEAD --json`).stdout).tests;
  const { stdout } = sh(
    `GCOV_PREFIX=${scratch}/counts ctest --test-dir ${build} --timeout 10; rm -rf ${scratch}/counts`,
  );
  const failed = [...stdout.matchAll(/^\s+\d+ - (.*) \(.*\)$/gm)].map(([, name]) => name);
  const missed = failed.filter((name) => !chosen.includes(name));
  // A test that hangs would hang `tsgcov run` too.
  const isDue = sums.compared < flags.compare && !stdout.includes("(Timeout)");
  const differing = isDue ? compareWithFullRun() : undefined;
  const isCompared = differing !== undefined;
  console.log(
    `${place}: ${chosen.length} chosen, ${failed.length} failed, missed [${missed}]${isCompared ? `, ${differing} verdicts differ` : ""}`,
  );
  sums.edits++;
  sums.failing += Number(failed.length > 0);
  sums.missed += missed.length;
  sums.share += chosen.length / total;
  sums.compared += Number(isCompared);
  sums.differing += differing ?? 0;
}
sh("git checkout -q .");
console.log(
  `${sums.edits} edits, of which ${sums.failing} made a test fail. Failing tests left out: ${sums.missed}. ` +
    `Mean share chosen: ${((100 * sums.share) / sums.edits).toFixed(1)}% of ${total}. ` +
    `Verdicts that differ in ${sums.compared} comparisons: ${sums.differing}.`,
);
process.exitCode = sums.missed + sums.differing > 0 ? 1 : 0;
