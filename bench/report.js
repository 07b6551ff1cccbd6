// npm run bench -- DIR [--rounds N] [--limit SECONDS] [--html] [--no-peers]
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { isOnPath, measure, printResults, quote, scratchFolder, TSGCOV } from "./measure.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "9" },
    limit: { type: "string", default: "300" },
    html: { type: "boolean" },
    "no-peers": { type: "boolean" },
  },
});
if (positionals.length !== 1) {
  console.error("Usage: npm run bench -- DIR [--rounds N] [--limit SECONDS] [--html] [--no-peers]");
  process.exit(2);
}

const dir = quote(resolve(positionals[0]));
const out = quote(scratchFolder());
const hasLcov2 = isOnPath("perl2lcov");
const lcovFlags = hasLcov2
  ? "--branch-coverage --parallel $(nproc) --keep-going"
  : "--rc lcov_branch_coverage=1";
const capture = `lcov --capture -q -d ${dir} --no-external ${lcovFlags} -o ${out}/peer.info`;

const own = [
  { name: "tsgcov report -f lcov", command: `${TSGCOV} report ${dir} -f lcov -o ${out}` },
  { name: "tsgcov report -f lcov --raw", command: `${TSGCOV} report ${dir} -f lcov --raw -o ${out}` },
  { name: "tsgcov loops", command: `${TSGCOV} loops ${dir}` },
  { name: "node -e 0", command: `${quote(process.execPath)} -e 0` },
  {
    name: "gcov alone (the baseline)",
    needs: "gcov",
    command: `find ${dir} -name '*.gcno' | xargs -P$(nproc) -n4 gcov -b -t --json-format`,
  },
];
const peers = [
  { name: "lcov", needs: "lcov", command: capture },
  { name: "gcovr", needs: "gcovr", command: `gcovr -j $(nproc) -r ${dir} ${dir} --lcov ${out}/peer.info` },
  { name: "grcov", needs: "grcov", command: `grcov ${dir} -s ${dir} --branch -t lcov -o ${out}/peer.info` },
  { name: "fastcov", needs: "fastcov", command: `fastcov -d ${dir} -n -b --lcov -o ${out}/peer.info` },
];
const fresh = `rm -rf ${out}/pages`;
const pages = [
  { name: "tsgcov report -f html", prepare: fresh, command: `${TSGCOV} report ${dir} -f html=${out}/pages` },
  {
    name: "lcov, then genhtml",
    needs: "genhtml",
    prepare: fresh,
    command: `${capture}; genhtml -q ${out}/peer.info ${lcovFlags} -o ${out}/pages`,
  },
];

const entries = values.html ? pages : [...own, ...(values["no-peers"] ? [] : peers)];
const absent = entries.filter(({ needs }) => needs && !isOnPath(needs));
const present = entries.filter((entry) => !absent.includes(entry));
printResults(measure(present, { rounds: Number(values.rounds), limitSeconds: Number(values.limit) }));
if (absent.length > 0) console.log(`\nNot on the PATH: ${absent.map(({ needs }) => needs).join(", ")}`);
