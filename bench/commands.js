// Times every command and format on the build under DIR, to show which is slow for its job. Nothing there is changed.
import { execSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { commandLine, isOnPath, measure, printResults, quote, scratchFolder, TSGCOV } from "./measure.js";

const { flags, paths } = commandLine("npm run bench:commands -- DIR [--rounds N]", { rounds: 5 });

const FORMATS =
  "lcov lcov2 text json csv cobertura sonarqube markdown github gaps gaps-json badge html html-single";
const ISTANBUL = "istanbul:json istanbul:html";

const build = resolve(paths[0]);
const scratch = scratchFolder();
const [dir, work] = [build, scratch].map(quote);
const notes = readdirSync(build, { recursive: true })
  .filter((path) => path.endsWith(".gcno"))
  .map((path) => join(build, path));
const largest = quote(notes.reduce((a, b) => (statSync(b).size > statSync(a).size ? b : a)));
const run = (args) => `cd ${dir} && ${TSGCOV} ${args}`;
execSync(run(`report . -f json=${work}/a.json -f lcov=${work}/a.info`), { stdio: "ignore" });
execSync(run(`dump --json ${largest} > ${work}/dump.json`));
execSync(run(`merge . -o ${work}/counts`), { stdio: "ignore" });

// A change that adds every tenth source of the report, whole.
const { root, files } = JSON.parse(readFileSync(join(scratch, "a.json"), "utf8"));
const added = files.filter((_, i) => i % 10 === 0).map(({ path }) => resolve(root, path));
const diffOf = (path) => spawnSync("diff", ["-u", "/dev/null", path], { maxBuffer: Infinity }).stdout;
writeFileSync(join(scratch, "a.diff"), Buffer.concat(added.map(diffOf)));

const out = `${work}/out`;
const allNotes = notes.map(quote).join(" ");
const jobs = [
  ...`${FORMATS} ${ISTANBUL}`
    .split(" ")
    .map((format) => [`report -f ${format}`, `report . -o ${out} -f ${format}`]),
  ["report --baseline", `report . -f text --baseline ${work}/a.json`],
  ["report --diff", `report . -f text --diff ${work}/a.diff`],
  ["report, one source", `report . ${quote(added.at(-1))}`],
  ["report of JSON", `report ${work}/a.json -o ${out} -f lcov`],
  ["report of lcov", `report ${work}/a.info -o ${out} -f lcov`],
  ["lcov --capture", `lcov -c -d . -o ${work}/b.info`],
  ["genhtml", `genhtml ${work}/a.info -o ${out}`],
  ["gcovr --xml", `gcovr --xml ${work}/b.xml`],
  ["gcov -t -b", `gcov -t -b ${allNotes}`],
  ["check", "check ."],
  ["loops", "loops ."],
  ["graph --json", "graph --json ."],
  ["dump, the largest notes", `dump ${largest}`],
  ["dump --json, the same", `dump --json ${largest}`],
  ["assemble, the same", `assemble ${work}/dump.json -o ${work}/b.gcno`],
  ["merge", `merge ${work}/counts ${work}/counts -o ${out}`],
  ["rewrite", `rewrite ${work}/counts --scale 2 -o ${out}`],
  ["overlap", `overlap ${work}/counts ${work}/counts`],
  [
    "upload --dry-run",
    `upload codecov ${work}/a.info --dry-run --tokenless --git-service github --slug a/b --url http://127.0.0.1:9 --commit ${"0".repeat(40)}`,
  ],
];
const entries = jobs.map(([name, args]) => ({ name, prepare: `rm -rf ${out}`, command: run(args) }));
if (isOnPath("gcov"))
  entries.push({ name: "gcov -t -b, by gcov", command: `cd ${dir} && gcov -t -b ${allNotes}` });
printResults(measure(entries, { rounds: flags.rounds, slowSeconds: 4 }));
