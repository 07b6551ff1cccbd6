// npm run bench:scale -- [DIR…]: how time and memory grow with ten copies of each build's objects, and with
// the size of one function and of one line.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { GROWING_SOURCES } from "../test/support/decision-sources.js";
import { chainOfDiamonds, earlyReturns, loopsInALoop, objectBytes } from "../test/support/synthetic.js";
import { measure, printResults, quote, scratchFolder, tenCopiesOf, TSGCOV } from "./measure.js";

const work = scratchFolder();
const entry = (name, path) => ({
  name,
  command: `${TSGCOV} report ${quote(path)} -f lcov -o ${quote(work)}`,
});

function compare(entries) {
  printResults(measure(entries, { rounds: 5 }));
  console.log();
}

for (const dir of process.argv.slice(2).map((path) => resolve(path))) {
  const copies = tenCopiesOf(dir);
  compare([entry(basename(dir), dir), entry(`${basename(dir)}, ten copies`, copies)]);
}

function generated(name, fn, entryFor = entry) {
  const folder = join(work, name);
  const { notes, counts } = objectBytes(fn);
  mkdirSync(folder);
  writeFileSync(join(folder, "a.gcno"), notes);
  writeFileSync(join(folder, "a.gcda"), counts);
  return entryFor(name, folder);
}

compare(
  [10_000, 100_000, 1_000_000].map((blocks) =>
    generated(`${blocks} blocks`, chainOfDiamonds(Math.ceil(blocks / 3), { calls: 5 })),
  ),
);
compare(
  [100, 1000, 10_000].map((branches) =>
    generated(
      `${branches} branches in a loop on one line`,
      chainOfDiamonds(branches / 2, { calls: 2, turns: 100_000, oneLine: true }),
    ),
  ),
);
compare(
  [100, 1000, 10_000].map((branches) =>
    generated(
      `${branches} branches of nested loops on one line`,
      loopsInALoop(branches / 2, { outerTurns: 3, innerTurns: 4 }),
    ),
  ),
);
// N early returns make N prime paths of up to N blocks, so the job itself is quadratic. The last is past the limit.
compare(
  [250, 1000, 4000, 16_000].map((returns) =>
    generated(`prime paths of ${returns} early returns`, earlyReturns(returns), (name, folder) => ({
      name,
      command: `${TSGCOV} gcov --prime-paths --stdout ${quote(join(folder, "a.gcda"))}`,
    })),
  ),
);

/** A report that names the branches of one source. */
function namesOf(name, source) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "a.c"), source);
  execFileSync("gcc", ["-ftest-coverage", "-w", "-S", "a.c"], { cwd: folder });
  return { name: `names of ${name}`, command: `cd ${quote(folder)} && ${TSGCOV} report -f json` };
}

for (const [name, sourceOf] of Object.entries(GROWING_SOURCES))
  compare([500, 2000, 8000].map((size) => namesOf(`${size} ${name}`, sourceOf(size))));

/** The pages of one source, from an lcov file with these records. */
function pagesOf(name, source, records) {
  const folder = join(work, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "a.c"), source);
  writeFileSync(join(folder, "a.info"), `SF:a.c\n${records}end_of_record\n`);
  return { name: `pages of ${name}`, command: `cd ${quote(folder)} && ${TSGCOV} report a.info -f html` };
}

compare(
  [10_000, 100_000, 1_000_000].map((strings) =>
    pagesOf(`${strings} strings that open a comment`, '"assets/*", "//",\n'.repeat(strings), "DA:1,1\n"),
  ),
);
compare(
  [1000, 10_000, 100_000].map((functions) => {
    const each = (text) => Array.from({ length: functions }, (_, i) => text(i)).join("");
    return pagesOf(
      `${functions} functions on one line`,
      each((i) => `int f${i}(int n) { return n ? 1 : 2; } `),
      `${each((i) => `FN:1,f${i}\nFNDA:1,f${i}\nBRDA:1,${i},0,1\nBRDA:1,${i},1,0\n`)}DA:1,1\n`,
    );
  }),
);

/** A report of as many lcov files as `texts` has. */
function joinOf(name, texts) {
  const folder = join(work, name);
  mkdirSync(folder);
  texts.forEach((text, i) => writeFileSync(join(folder, `${i}.info`), text));
  return { name, command: `cd ${quote(folder)} && ${TSGCOV} report *.info -f lcov=joined` };
}

const section = (path, lines) =>
  `SF:${path}\n${Array.from({ length: lines }, (_, i) => `DA:${i + 1},${i % 7}\n`).join("")}end_of_record\n`;

compare(
  [100, 1000, 10_000].map((files) =>
    joinOf(
      `${files} lcov files, each with a source of its own`,
      Array.from({ length: files }, (_, i) => section("shared.c", 50) + section(`${i}.c`, 50)),
    ),
  ),
);
const sources = Array.from({ length: 200 }, (_, i) => section(`${i}.c`, 500)).join("");
compare(
  [4, 40, 400].map((megabytes) =>
    joinOf(`an lcov file of ${megabytes} MB`, [sources.repeat((megabytes * 1e6) / sources.length)]),
  ),
);
