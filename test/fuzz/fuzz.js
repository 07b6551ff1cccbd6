// npm run fuzz -- [--runs N] [--seed N] [--from CASE] [--keep DIR]
// Gives mutated files to every reader. It fails on a stack trace, a hang, or too much memory.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";

const MEGABYTES_AT_MOST = 400;
/** A case takes about a millisecond, so this only catches a hang. */
const HANG_SECONDS = 30;

const text = (value) => ({ type: "string", default: value });
const { values } = parseArgs({
  options: { runs: text("100000"), seed: text("1"), from: text("0"), keep: { type: "string" } },
});
const [runs, seed, from] = [values.runs, values.seed, values.from].map(Number);
const folder = mkdtempSync(join(tmpdir(), "tsgcov-fuzz-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

const progress = new Int32Array(new SharedArrayBuffer(4)).fill(-1);
const peakMegabytes = () => Math.round(process.resourceUsage().maxRSS / 1024);
let failures = 0;

function fail({ index = Atomics.load(progress, 0), reason, bytes }) {
  failures++;
  process.exitCode = 1;
  console.error(
    `${reason}\nRepeat it with: npm run fuzz -- --seed ${seed} --from ${index} --runs 1 --keep DIR\n`,
  );
  if (!bytes || !values.keep) return;
  mkdirSync(values.keep, { recursive: true });
  writeFileSync(join(values.keep, `${seed}-${index}`), bytes);
}

function stop(reason) {
  fail({ reason });
  process.exit();
}

let last = { index: -1, since: Date.now() };
setInterval(() => {
  const index = Atomics.load(progress, 0);
  if (index !== last.index || index < 0) last = { index, since: Date.now() };
  if (Date.now() - last.since > 1000 * HANG_SECONDS) stop(`A case has run for ${HANG_SECONDS} seconds.`);
  if (peakMegabytes() > MEGABYTES_AT_MOST)
    stop(`${peakMegabytes()} MB are in use, after this case or one just before.`);
}, 100).unref();

new Worker(new URL("cases.js", import.meta.url), {
  workerData: { seed, from, runs, folder, progress },
  // No more than a main thread has.
  resourceLimits: { stackSizeMb: 1 },
})
  .on("error", (error) => stop(error.stack))
  .on("message", ({ failure, tallies }) => {
    if (failure) return fail(failure);
    if (peakMegabytes() > MEGABYTES_AT_MOST) fail({ reason: `${peakMegabytes()} MB were in use.` });
    console.log(
      JSON.stringify(
        { runs, seed, failures, peakMegabytes: peakMegabytes(), targets: tallies },
        undefined,
        2,
      ),
    );
  });
