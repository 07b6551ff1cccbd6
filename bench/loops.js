// node bench/loops.js DIR: compares `tsgcov loops` with GCC's dumps. DIR is a --coverage build that has run, and
// whose sources were then compiled again with -fprofile-use -fdump-ipa-profile-details in its place.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compareLoops } from "../test/support/gcc-loops.js";
import { quote, TSGCOV } from "./measure.js";

const [dir] = process.argv.slice(2);
const tally = new Map();
for (const name of readdirSync(dir, { recursive: true })) {
  const stem = /^(.*)\.\w+\.\d+i\.profile$/.exec(name)?.[1];
  if (!stem) continue;
  const command = `${TSGCOV} loops --json --root / ${quote(join(dir, `${stem}.gcno`))}`;
  const { loops } = JSON.parse(
    execSync(command, { maxBuffer: Infinity, stdio: ["ignore", "pipe", "ignore"] }),
  );
  for (const { symbol, line, verdict } of compareLoops(readFileSync(join(dir, name), "utf8"), loops)) {
    const differs = verdict.startsWith("differs");
    if (differs) console.log(`${stem}: ${symbol}${line ? `, line ${line}` : ""} ${verdict}`);
    const kind = differs ? "differs" : verdict;
    tally.set(kind, (tally.get(kind) ?? 0) + 1);
  }
}
for (const [kind, count] of [...tally].sort()) console.log(`${String(count).padStart(6)}  ${kind}`);
if (tally.size === 0 || tally.has("differs")) process.exitCode = 1;
