// The fuzzer's worker. It notes each case before it runs it, so that one which never ends can be named.
import { readdirSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { TsgcovError } from "../../dist/base/error.js";
import { mutate, pick, randomFor } from "./mutate.js";
import { loadFixtures } from "./seeds.js";

/** Runs each step though an earlier one refuses the file. True if none did. Any other error is a bug. */
async function survives(...steps) {
  let accepted = true;
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      if (!(error instanceof TsgcovError)) throw error;
      accepted = false;
    }
  }
  return accepted;
}

/**
 * Each file in targets/ exports `targets(fixtures)`, which gives a list of `{ name, share, seeds, isText, steps }`.
 * A seed has `bytes`. `steps` takes a mutated seed and the seed, and gives the functions to run. `share` is how often
 * the target's turn comes; those that run whole commands are slow, and have small shares.
 */
async function loadTargets(fixtures) {
  const loaded = [];
  for (const name of readdirSync(new URL("targets", import.meta.url)).sort())
    loaded.push(...(await (await import(`./targets/${name}`)).targets(fixtures)));
  return loaded;
}

const { seed, from, runs, folder, progress } = workerData;
const targets = await loadTargets(loadFixtures(folder));
const turns = targets.flatMap((target) => Array(target.share).fill(target));
const tallies = Object.fromEntries(
  targets.map(({ name }) => [name, { cases: 0, accepted: 0, slowestMs: 0 }]),
);

for (let index = from; index < from + runs; index++) {
  Atomics.store(progress, 0, index);
  const random = randomFor(seed, index);
  const { name, seeds, steps, isText } = turns[index % turns.length];
  const original = pick(random, seeds);
  const bytes = mutate(original.bytes, random, isText);
  const tally = tallies[name];
  const start = performance.now();
  try {
    if (await survives(...steps(bytes, original))) tally.accepted++;
  } catch (error) {
    parentPort.postMessage({ failure: { index, reason: `${name}: ${error.stack}`, bytes } });
  }
  tally.cases++;
  tally.slowestMs = Math.max(tally.slowestMs, Math.round(performance.now() - start));
}
parentPort.postMessage({ tallies });
