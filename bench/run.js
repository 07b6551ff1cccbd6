// Times `tsgcov run` beside CTest. It deletes the build's counts and test records before each run.
import { availableParallelism } from "node:os";
import { commandLine, measure, printResults, quote, TSGCOV } from "./measure.js";

const { flags, paths } = commandLine("npm run bench:run -- BUILD [--jobs N] [--rounds N]", {
  jobs: availableParallelism(),
  rounds: 5,
});

const [build, { jobs }] = [quote(paths[0]), flags];
const prepare = `${TSGCOV} reset ${build}`;
const entries = [
  { name: "ctest", prepare, command: `ctest --test-dir ${build} -j ${jobs}` },
  { name: "tsgcov run", prepare, command: `${TSGCOV} run ${build} -j ${jobs}` },
];
printResults(measure(entries, { rounds: flags.rounds, slowSeconds: 60, limitSeconds: 3600 }));
