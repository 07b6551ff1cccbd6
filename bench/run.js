// npm run bench:run -- BUILD [--jobs N] [--rounds N]
// Times `tsgcov run` beside CTest. It deletes the build's counts and test records before each run.
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { measure, printResults, quote, TSGCOV } from "./measure.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    jobs: { type: "string", default: String(availableParallelism()) },
    rounds: { type: "string", default: "5" },
  },
});
if (positionals.length !== 1) {
  console.error("Usage: npm run bench:run -- BUILD [--jobs N] [--rounds N]");
  process.exit(2);
}

const [build, jobs] = [positionals[0], values.jobs].map(quote);
const prepare = `${TSGCOV} reset ${build}`;
const entries = [
  { name: "ctest", prepare, command: `ctest --test-dir ${build} -j ${jobs}` },
  { name: "tsgcov run", prepare, command: `${TSGCOV} run ${build} -j ${jobs}` },
];
printResults(measure(entries, { rounds: Number(values.rounds), slowSeconds: 60, limitSeconds: 3600 }));
