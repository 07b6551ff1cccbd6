// Times the usual script for lcov and genhtml on a build that has run: through the shims, and with the real tools.
import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { commandLine, isOnPath, measure, printResults, quote, scratchFolder, TSGCOV } from "./measure.js";

const { flags, paths } = commandLine(
  "npm run bench:script -- DIR [--rounds N] [--limit SECONDS] [--no-peers]",
  { rounds: 5, limit: 1800, "no-peers": false },
);

const dir = quote(resolve(paths[0]));
const shims = scratchFolder();
execSync(`${TSGCOV} shims ${quote(shims)}`, { stdio: "ignore" });

// lcov 2 gets every core, and goes on past what it takes for inconsistent counts.
const lcovFlags = isOnPath("perl2lcov")
  ? "-q --branch-coverage --parallel $(nproc) --ignore-errors inconsistent,unused,mismatch,negative"
  : "-q --rc lcov_branch_coverage=1";

function entry(name, path) {
  const out = scratchFolder();
  const command = `set -e; PATH=${path}; cd ${quote(out)}
    lcov ${lcovFlags} --capture --initial --directory ${dir} --output-file base.info
    lcov ${lcovFlags} --capture --directory ${dir} --output-file run.info
    lcov ${lcovFlags} --add-tracefile base.info --add-tracefile run.info --output-file total.info
    lcov ${lcovFlags} --remove total.info '/usr/*' --output-file coverage.info
    genhtml ${lcovFlags} coverage.info --output-directory pages`;
  return { name, out, command, prepare: `rm -rf ${quote(out)}/*` };
}

const entries = [entry("through the shims", `${quote(shims)}:"$PATH"`)];
if (!flags["no-peers"] && isOnPath("lcov"))
  entries.push(entry(execSync("lcov --version", { encoding: "utf8" }).trim(), '"$PATH"'));
const results = measure(entries, { rounds: flags.rounds, limitSeconds: flags.limit });
printResults(results);

console.log();
for (const { name, out } of entries.filter((_, i) => !results[i].failure)) {
  const counts = [...readFileSync(join(out, "coverage.info"), "utf8").matchAll(/^DA:\d+,(\d+)/gm)];
  console.log(`${name}: ${counts.filter(([, count]) => count !== "0").length} of ${counts.length} lines`);
}
