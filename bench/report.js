// Times `tsgcov report` on the build under DIR, to lcov or to pages, beside the peers that are on the PATH.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import {
  commandLine,
  isOnPath,
  measure,
  printResults,
  quote,
  scratchFolder,
  tenCopiesOf,
} from "./measure.js";

const { flags, paths } = commandLine(
  "npm run bench -- DIR [--html] [--tenfold] [--no-peers] [--against CHECKOUT] [--rounds N] [--limit SECONDS]",
  { html: false, tenfold: false, "no-peers": false, against: undefined, rounds: 9, limit: 300 },
);

const dir = quote(flags.tenfold ? tenCopiesOf(resolve(paths[0])) : resolve(paths[0]));
const out = quote(scratchFolder());
const hasLcov2 = isOnPath("perl2lcov");
const lcovFlags = hasLcov2
  ? "--branch-coverage --parallel $(nproc) --keep-going"
  : "--rc lcov_branch_coverage=1";
const capture = `lcov --capture -q -d ${dir} -b ${dir} --no-external ${lcovFlags} -o ${out}/peer.info`;

/** A built checkout's package, and its executable if it has one. */
function buildsIn(checkout, owner) {
  const executable = resolve(checkout, `release/tsgcov-${process.platform}-${process.arch}`);
  const launcher = resolve(checkout, "bin/tsgcov.js");
  return [
    ...(existsSync(executable) ? [[`${owner} executable`, quote(executable)]] : []),
    [`${owner} package`, `${quote(process.execPath)} ${quote(launcher)}`],
  ];
}

const builds = [
  ...buildsIn(".", "the"),
  ...(flags.against ? buildsIn(flags.against, "the other checkout's") : []),
];
const prepare = `rm -rf ${out}/own`;
const own = builds.map(([name, command]) => ({
  name: `tsgcov, ${name}`,
  prepare,
  command: `${command} report ${dir} -o ${out}/own${flags.html ? "" : " -f lcov"}`,
}));

const toLcov = [
  {
    name: "gcov alone",
    needs: "gcov",
    command: `find ${dir} -name '*.gcno' | xargs -P$(nproc) -n4 gcov -b -t --json-format`,
  },
  { name: "fastcov", needs: "fastcov", command: `fastcov -d ${dir} -n -b --lcov -o ${out}/peer.info` },
  { name: "grcov", needs: "grcov", command: `grcov ${dir} -s ${dir} --branch -t lcov -o ${out}/peer.info` },
  { name: "gcovr", needs: "gcovr", command: `gcovr -j $(nproc) -r ${dir} ${dir} --lcov ${out}/peer.info` },
  { name: "lcov", needs: "lcov", command: capture },
];
const toPages = [
  {
    name: "lcov, then genhtml",
    needs: "genhtml",
    prepare,
    command: `${capture}; genhtml -q ${out}/peer.info ${lcovFlags} -o ${out}/own`,
  },
];

const entries = [...own, ...(flags["no-peers"] ? [] : flags.html ? toPages : toLcov)];
const absent = entries.filter(({ needs }) => needs && !isOnPath(needs));
const present = entries.filter((entry) => !absent.includes(entry));
printResults(measure(present, { rounds: flags.rounds, limitSeconds: flags.limit, slowSeconds: 4 }));
if (absent.length > 0) console.log(`\nNot on the PATH: ${absent.map(({ needs }) => needs).join(", ")}`);
