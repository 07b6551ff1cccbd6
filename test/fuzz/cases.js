// The fuzzer's worker. It notes each case before it runs it, so that one which never ends can be named.
import { parentPort, workerData } from "node:worker_threads";
import { mutate, pick, randomFor } from "./mutate.js";
import { loadTargets, survives } from "./targets.js";

const { seed, from, runs, folder, progress } = workerData;
const targets = await loadTargets(folder);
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
