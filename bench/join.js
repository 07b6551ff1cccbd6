// Joins reports of the build under DIR, as the last job of a sharded CI run does. A peer is run if it is on the
// PATH or its command is given; an empty command leaves it out.
import { execSync } from "node:child_process";
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { collect, totalsOf, writeReport } from "../dist/index.js";
import { commandLine, isOnPath, measure, printResults, quote, scratchFolder, TSGCOV } from "./measure.js";

const { flags, paths } = commandLine(
  "npm run bench:join -- DIR [--shards N] [--rounds N] [--keep FOLDER] [--grcov|--lcov|--fastcov COMMAND]",
  {
    shards: 60,
    rounds: 5,
    keep: undefined,
    ...Object.fromEntries(["grcov", "lcov", "fastcov"].map((peer) => [peer, isOnPath(peer) ? peer : ""])),
  },
);

const work = resolve(flags.keep ?? scratchFolder());
const { coverage } = await collect(paths);

/** Each shard runs other code: a source is run one to three times as often as in the build, or not at all. */
function asInShard(file, shard, position) {
  const factor = (shard * (position + 1) + (shard >> 2)) % 4;
  const scaled = (item) => ({ ...item, count: item.count * factor });
  const scaledBranch = (count) => (count === null || factor === 0 ? null : count * factor);
  return {
    ...file,
    lines: { numbers: file.lines.numbers, counts: file.lines.counts.map((count) => count * factor) },
    functions: file.functions.map((fn) => ({ ...scaled(fn), instances: fn.instances.map(scaled) })),
    branches: file.branches.map((set) => ({ ...set, counts: set.counts.map(scaledBranch) })),
  };
}

mkdirSync(work, { recursive: true });
const shards = { lcov: [], json: [] };
for (let shard = 1; shard <= flags.shards; shard++) {
  const files = coverage.files.map((file, position) => asInShard(file, shard, position));
  for (const [format, written] of Object.entries(shards)) {
    written.push(join(work, `shard-${shard}.${format === "lcov" ? "info" : "json"}`));
    await writeReport({ ...coverage, files }, format, written.at(-1));
  }
}

const listed = (files, flag = "") => files.map((path) => `${flag} ${quote(path)}`).join(" ");
const output = (name) => join(work, `joined-by-${name}.out`);
const entry = (name, id, command) => ({
  name,
  id,
  command: `cd ${quote(coverage.root)} && ${command}${quote(output(id))}`,
});
const { grcov, lcov, fastcov } = flags;
const lcovBranchFlag = () =>
  /version 1\./.test(execSync(`${lcov} --version`)) ? "--rc lcov_branch_coverage=1" : "--branch-coverage";
const entries = [
  entry("tsgcov, lcov files", "tsgcov", `${TSGCOV} report ${listed(shards.lcov)} -f lcov=`),
  entry("tsgcov, JSON shards", "json", `${TSGCOV} report ${listed(shards.json)} -f lcov=`),
  grcov && entry("grcov", "grcov", `${grcov} ${listed(shards.lcov)} --branch -t lcov -o `),
  fastcov && entry("fastcov", "fastcov", `${fastcov} -C ${listed(shards.lcov)} --lcov -o `),
  lcov && entry("lcov", "lcov", `${lcov} ${listed(shards.lcov, "-a")} -q ${lcovBranchFlag()} -o `),
].filter(Boolean);

const megabytes = (files) => Math.round(files.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6);
console.log(
  `${flags.shards} shards of ${totalsOf(coverage.files).lines.total} lines: ` +
    `${megabytes(shards.lcov)} MB as lcov files, and ${megabytes(shards.json)} MB as JSON.\n`,
);
const results = measure(entries, { rounds: flags.rounds });
printResults(results);

/** The sum of all line counts in an lcov file, which a join must keep. */
function runsIn(path) {
  const records = readFileSync(path, "latin1").matchAll(/^DA:\d+,(\d+)/gm);
  return Array.from(records, ([, count]) => Number(count)).reduce((sum, count) => sum + count, 0);
}

const expected = shards.lcov.reduce((sum, path) => sum + runsIn(path), 0);
const wrong = entries.filter(({ id }, i) => results[i].failure || runsIn(output(id)) !== expected);
console.log(
  wrong.length === 0
    ? "\nIn each result, the line counts add up to those of the shards."
    : `\nThe line counts do not add up to those of the shards for: ${wrong.map(({ name }) => name).join("; ")}.`,
);
if (wrong.length > 0) process.exitCode = 1;
