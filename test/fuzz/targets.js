// What a mutated file is given to. A target may refuse it with a `TsgcovError`; any other error is a bug.
import assert from "node:assert/strict";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { check } from "../../dist/inspect/check/check.js";
import { checkCounts } from "../../dist/inspect/check/counts.js";
import { FlowGraph } from "../../dist/flow/graph.js";
import { Measurer } from "../../dist/measure/measurement.js";
import { solveRun } from "../../dist/measure/run.js";
import { collect } from "../../dist/collect.js";
import { judge } from "../../dist/pipeline/judge.js";
import { addContent } from "../../dist/import/read.js";
import { readReport } from "../../dist/import/reports.js";
import { ReportSums } from "../../dist/import/sums.js";
import { foldFunctions } from "../../dist/coverage/foreign-names.js";
import { mergeFiles } from "../../dist/coverage/merge.js";
import { matchImported } from "../../dist/passes/imported.js";
import { joinEqualItems } from "../../dist/passes/join.js";
import { assemble } from "../../dist/inspect/dump/assemble.js";
import { dumpJson } from "../../dist/inspect/dump/json.js";
import { dumpText } from "../../dist/inspect/dump/text.js";
import { matchCounts } from "../../dist/gcda/match.js";
import { mergeProfiles, weighProfile } from "../../dist/gcda/merge.js";
import { readProfile, writeProfile } from "../../dist/gcda/profile.js";
import { readCounts } from "../../dist/gcda/read.js";
import { readDeviceLog } from "../../dist/gcda/device-log/read.js";
import { sourceCount } from "../../dist/gcno/notes.js";
import { readNotes } from "../../dist/gcno/read.js";
import { runGcov } from "../../dist/front-ends/gcov/run.js";
import { bytesOf } from "../../dist/io/pieces.js";
import { json } from "../../dist/report/json.js";
import { lcov, lcov2 } from "../../dist/report/lcov.js";
import { newLog } from "../../dist/counts/log.js";
import { TsgcovError } from "../../dist/base/error.js";
import { readDecisions } from "../support/decision-sources.js";
import { SENDERS, TEXT_SENDERS } from "../support/device-logs.js";
import { readEveryWay } from "../support/hostile-sources.js";

const TESTS = fileURLToPath(new URL("..", import.meta.url));
const PEERS = join(TESTS, "import/peers");
/** Larger seeds only repeat the same records, and slow each case. */
const LARGEST_SEED = 8000;

function filesEndingIn(folder, suffix) {
  const names = readdirSync(join(TESTS, folder), { recursive: true }).filter((name) => name.endsWith(suffix));
  const paths = names.sort().map((name) => join(TESTS, folder, name));
  return paths.filter((path) => statSync(path).size <= LARGEST_SEED);
}

/** Runs each step though an earlier one refuses the file. True if none did. */
export async function survives(...steps) {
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

function merge(earlier, later) {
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

function summed(reports, isOneOfMany, countsOnly = false) {
  const sums = new ReportSums({ matchBranches: true, foldInstances: true, countsOnly });
  for (const bytes of reports) addContent([bytes], "a", sums, isOneOfMany);
  return sums.finish();
}

async function rewrite(bytes, seed) {
  const { own, foreign } = summed([bytes, seed.bytes], false);
  const merged = mergeFiles(own.concat(foreign.map((file) => foldFunctions(file, true))));
  const { files } = await matchImported({ root: "/", files: merged }, {});
  const coverage = { root: "/", files: files.map(joinEqualItems) };
  for (const format of [lcov2, json]) bytesOf(format.render({ coverage }));
}

/** The quick reader of JSON shards may give up. What it does read, it must read as the thorough one does. */
function compareReaders(bytes, seed) {
  const reports = [seed.bytes, bytes, seed.bytes];
  const written = (isOneOfMany) =>
    bytesOf(json.render({ coverage: { root: "/", files: summed(reports, isOneOfMany).own } })).toString();
  const quick = written(true);
  assert.doesNotThrow(() => assert.equal(quick, written(false)));
}

/** The commands on a folder, which also look for the sources. They write nothing. */
function onDisk(folder, notes, counts) {
  writeFileSync(join(folder, "a.gcno"), notes);
  writeFileSync(join(folder, "a.gcda"), counts);
  const gcov = () => runGcov(["-t", "-abcfu", join(folder, "a.gcda")], { out: bytesOf, err: bytesOf });
  return [() => collect([folder], { jobs: 1 }), () => check([folder]), gcov];
}

/** Matches a changed source to the graphs of the real one. */
function nameBranches(folder, bytes, { path, source }) {
  const root = join(folder, ".changed");
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root);
  writeFileSync(join(root, source), bytes);
  cpSync(path, join(root, "a.gcno"));
  return collect([root], { root, jobs: 1 });
}

/** Each target has seeds, and `steps` that take a mutated seed and the seed. `share` is how often its turn comes. */
export async function loadTargets(folder) {
  cpSync(join(TESTS, "fixtures/programs"), folder, { recursive: true });
  const objects = filesEndingIn("fixtures", ".gcno").map((path) => {
    const counts = path.replace(/gcno$/, "gcda");
    return { path, notes: readFileSync(path), counts: existsSync(counts) ? readFileSync(counts) : undefined };
  });
  const ran = objects.filter(({ counts }) => counts);
  const notes = objects.map((object) => ({ ...object, bytes: object.notes }));
  const counts = ran.map((object) => ({ ...object, bytes: object.counts }));
  const recorded = (suffix) =>
    filesEndingIn("oracles", suffix).map((path) => ({ bytes: readFileSync(path) }));
  const small = ran.filter(({ notes, path }) => notes.length < 2000 || path.endsWith("16/conditions.gcno"));
  const collected = [];
  for (const { path } of small) collected.push(await collect([path], { jobs: 1, root: "/" }));
  const reports = (...formats) =>
    collected.flatMap((report) => formats.map((format) => ({ bytes: bytesOf(format.render(report)) })));
  const dumped = small
    .flatMap((object) => [object.notes, object.counts])
    .map((bytes) => ({ bytes: bytesOf(dumpJson(bytes, "a", newLog())) }));
  return [
    {
      name: "notes",
      share: 6,
      seeds: notes,
      steps: (bytes, seed) => [() => count(bytes, seed.counts), ...dumps(bytes)],
    },
    {
      name: "counts",
      share: 4,
      seeds: counts,
      steps: (bytes, seed) => [() => count(seed.notes, bytes), ...dumps(bytes)],
    },
    {
      name: "merge",
      share: 2,
      seeds: [...recorded(".gcda"), ...counts],
      steps: (bytes, seed) => [() => merge(seed.bytes, bytes), () => merge(bytes, bytes)],
    },
    {
      name: "stream",
      share: 1,
      seeds: recorded(".gcfn").map(({ bytes }) => ({ bytes: Buffer.concat([bytes, bytes]) })),
      steps: (bytes) => [() => mergeDumps(bytes)],
    },
    {
      name: "device log",
      share: 2,
      isText: true,
      seeds: small.flatMap(({ counts }) =>
        TEXT_SENDERS.map((sender) => ({ bytes: twoBoots(SENDERS[sender], counts) })),
      ),
      steps: (bytes) => [() => mergeDumps(bytes)],
    },
    {
      name: "lcov",
      share: 2,
      isText: true,
      seeds: reports(lcov, lcov2),
      steps: (bytes, seed) => [() => rewrite(bytes, seed)],
    },
    {
      name: "report JSON",
      share: 2,
      isText: true,
      seeds: reports(json),
      steps: (bytes, seed) => [
        () => rewrite(bytes, seed),
        () => compareReaders(bytes, seed),
        () => summed([seed.bytes, bytes], true, true),
      ],
    },
    {
      name: "other tools' reports",
      share: 2,
      isText: true,
      seeds: readdirSync(PEERS)
        .filter((name) => /\.(info|json|xml)$/.test(name))
        .map((name) => ({ bytes: readFileSync(join(PEERS, name)) })),
      steps: (bytes, seed) => [() => rewrite(bytes, seed)],
    },
    {
      name: "gzip",
      share: 1,
      // gzip's checksum fails nearly every change, so half of the cases are changed before they are packed.
      seeds: reports(lcov).flatMap(({ bytes }) => [{ bytes }, { bytes: gzipSync(bytes) }]),
      steps: (bytes) => {
        const path = join(folder, "a.info.gz");
        writeFileSync(path, bytes[0] === 0x1f ? bytes : gzipSync(bytes));
        return [() => readReport(path)];
      },
    },
    {
      name: "dump JSON",
      share: 2,
      isText: true,
      seeds: dumped,
      steps: (bytes) =>
        [false, true].map((checksums) => () => assemble(bytes, "a.json", { checksums }, newLog())),
    },
    {
      name: "source text",
      share: 1,
      isText: true,
      seeds: filesEndingIn("fixtures/programs", "").map((path) => ({
        bytes: Buffer.concat([readFileSync(path), Buffer.from("// -- ! LCOV_EXCL_LINE\n")]),
      })),
      steps: (bytes) =>
        ["a.cpp", "a.h", "a.f", "a.f90", "a.adb"].map((path) => () => readEveryWay(path, bytes)),
    },
    {
      name: "decisions",
      share: 2,
      isText: true,
      seeds: ["gcc-12", "clang-14"].flatMap((compiler) =>
        ["written.cpp", "decisions.c", "control.c"].map((source) => ({
          source,
          path: join(TESTS, "fixtures", compiler, source.replace(/\.\w+$/, ".gcno")),
          bytes: readFileSync(join(folder, source)),
        })),
      ),
      steps: (bytes, seed) => [() => readDecisions(bytes), () => nameBranches(folder, bytes, seed)],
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
