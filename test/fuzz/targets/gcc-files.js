// Notes, counts, their dumps, and devices' logs.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "../../../dist/inspect/check/check.js";
import { checkCounts } from "../../../dist/inspect/check/counts.js";
import { FlowGraph } from "../../../dist/flow/graph.js";
import { Measurer } from "../../../dist/measure/measurement.js";
import { solveRun } from "../../../dist/measure/run.js";
import { collect } from "../../../dist/collect.js";
import { judge } from "../../../dist/pipeline/judge.js";
import { assemble } from "../../../dist/inspect/dump/assemble.js";
import { dumpJson } from "../../../dist/inspect/dump/json.js";
import { dumpText } from "../../../dist/inspect/dump/text.js";
import { matchCounts } from "../../../dist/gcda/match.js";
import { mergeProfiles, weighProfile } from "../../../dist/gcda/merge.js";
import { readProfile, writeProfile } from "../../../dist/gcda/profile.js";
import { quickSum } from "../../../dist/gcda/quick-sum.js";
import { readCounts } from "../../../dist/gcda/read.js";
import { readDeviceLog } from "../../../dist/gcda/device-log/read.js";
import { sourceCount } from "../../../dist/gcno/notes.js";
import { readNotes } from "../../../dist/gcno/read.js";
import { runGcov } from "../../../dist/front-ends/gcov/run.js";
import { bytesOf } from "../../../dist/io/pieces.js";
import { newLog } from "../../../dist/counts/log.js";
import { SENDERS, TEXT_SENDERS } from "../../support/device-logs.js";
import { filesEndingIn } from "../seeds.js";

async function count(notesBytes, countsBytes) {
  const notes = readNotes(notesBytes, "a.gcno");
  const counts = countsBytes && readCounts(countsBytes, "a.gcda");
  if (counts) checkCounts(notes, counts);
  const measurer = new Measurer();
  const sources = Array.from({ length: sourceCount(notes) }, (_, i) => ({
    path: `/none/${i}.c`,
    wanted: true,
    builtAt: 0,
  }));
  const plan = measurer.plan(notes, sources);
  const run = counts && solveRun(plan, { counts, matched: matchCounts(notes, counts) }, new FlowGraph());
  plan.functions.forEach((fn, i) => fn && (measurer.instanceOf(notes, i, fn).facts = run?.functions[i]));
  const { measurement } = measurer;
  const inputs = {
    root: "/none",
    objects: [],
    measurement,
    imported: [],
    sources: [],
    compiled: [],
    paths: [],
    buildFolders: [],
    problems: [],
  };
  for (const { lines } of (await judge(inputs, () => undefined, {})).coverage.files)
    assert(
      lines.counts.every((value) => value >= 0),
      "a count is negative",
    );
}

function dumps(bytes) {
  const text = () => {
    for (const piece of dumpText(bytes, "a", { long: true, positions: true, stable: true }, newLog()))
      void piece;
  };
  const roundTrip = () => {
    const dumped = bytesOf(dumpJson(bytes, "a", newLog()));
    assert.doesNotThrow(() =>
      assert(bytes.equals(assemble(dumped, "a.json", {}, newLog())), "JSON lost something"),
    );
  };
  return [text, roundTrip];
}

/** The quick sum may give up. What it does add, it must add as the thorough merge does. */
function compareSums(earlier, later) {
  const quick = quickSum(earlier, later);
  if (!quick) return;
  assert.doesNotThrow(() => {
    const [total, next] = [earlier, later].map((bytes) => readProfile(bytes, "a.gcda"));
    mergeProfiles(total, next);
    assert(quick.equals(writeProfile(total)), "the quick sum differs");
  });
}

function merge(earlier, later) {
  compareSums(earlier, later);
  const [total, next] = [earlier, later].map((bytes) => readProfile(bytes, "a.gcda"));
  weighProfile(next, 3);
  mergeProfiles(total, next);
  assert.doesNotThrow(() => readProfile(writeProfile(total), "merged.gcda"));
}

/** The dumps are not written out, since a mutated name could be any path. */
function mergeDumps(log) {
  const { dumps, faults } = readDeviceLog(log, "serial.log");
  for (const { bytes } of dumps) assert.doesNotThrow(() => readProfile(bytes, "a.gcda"));
  for (const { bytes } of dumps) merge(bytes, bytes);
  if (faults.length > 0) throw faults[0];
}

function twoBoots(send, counts) {
  const boot = `[0.000] Booting\r\n${send({ "/build/a.gcda": counts, "/build/b.gcda": counts })}`;
  return Buffer.from(boot + boot, "latin1");
}

/** The commands on a folder, which also look for the sources. They write nothing. */
function onDisk(folder, notes, counts) {
  writeFileSync(join(folder, "a.gcno"), notes);
  writeFileSync(join(folder, "a.gcda"), counts);
  const gcov = () => runGcov(["-t", "-abcfu", join(folder, "a.gcda")], { out: bytesOf, err: bytesOf });
  return [() => collect([folder], { jobs: 1 }), () => check([folder]), gcov];
}

export function targets({ folder, objects, small }) {
  const notes = objects.map((object) => ({ ...object, bytes: object.notes }));
  const counts = objects
    .filter((object) => object.counts)
    .map((object) => ({ ...object, bytes: object.counts }));
  const recorded = (suffix) =>
    filesEndingIn("oracles", suffix).map((path) => ({ bytes: readFileSync(path) }));
  const dumped = small
    .flatMap((object) => [object.notes, object.counts])
    .map((bytes) => ({ bytes: bytesOf(dumpJson(bytes, "a", newLog())) }));
  return [
    {
      name: "notes",
      share: 12,
      seeds: notes,
      steps: (bytes, seed) => [() => count(bytes, seed.counts), ...dumps(bytes)],
    },
    {
      name: "counts",
      share: 8,
      seeds: counts,
      steps: (bytes, seed) => [() => count(seed.notes, bytes), ...dumps(bytes)],
    },
    {
      name: "merge",
      share: 4,
      seeds: [...recorded(".gcda"), ...counts],
      steps: (bytes, seed) => [() => merge(seed.bytes, bytes), () => merge(bytes, bytes)],
    },
    {
      name: "stream",
      share: 2,
      seeds: recorded(".gcfn").map(({ bytes }) => ({ bytes: Buffer.concat([bytes, bytes]) })),
      steps: (bytes) => [() => mergeDumps(bytes)],
    },
    {
      name: "device log",
      share: 4,
      isText: true,
      seeds: small.flatMap(({ counts }) =>
        TEXT_SENDERS.map((sender) => ({ bytes: twoBoots(SENDERS[sender], counts) })),
      ),
      steps: (bytes) => [() => mergeDumps(bytes)],
    },
    {
      name: "dump JSON",
      share: 4,
      isText: true,
      seeds: dumped,
      steps: (bytes) =>
        [false, true].map((checksums) => () => assemble(bytes, "a.json", { checksums }, newLog())),
    },
    {
      name: "commands",
      share: 1,
      seeds: [...notes.filter((seed) => seed.counts), ...counts],
      steps: (bytes, seed) =>
        seed.bytes === seed.notes ? onDisk(folder, bytes, seed.counts) : onDisk(folder, seed.notes, bytes),
    },
  ];
}
