// Each kind of report, on its way through a join.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { collect } from "../../../dist/collect.js";
import { addContent } from "../../../dist/import/read.js";
import { readReport } from "../../../dist/import/reports.js";
import { ReportSums } from "../../../dist/import/sums.js";
import { foldFunctions } from "../../../dist/coverage/foreign-names.js";
import { mergeFiles } from "../../../dist/coverage/merge.js";
import { matchImported } from "../../../dist/passes/imported.js";
import { joinEqualItems } from "../../../dist/passes/join.js";
import { bytesOf } from "../../../dist/io/pieces.js";
import { json } from "../../../dist/report/json.js";
import { lcov, lcov2 } from "../../../dist/report/lcov.js";
import { TESTS } from "../seeds.js";

const PEERS = join(TESTS, "import/peers");
const EXPORT = join(TESTS, "import/llvm-export");

/** The rest of an export is passed over unread. */
function onlyFunctions(path) {
  const { type, data } = JSON.parse(readFileSync(path, "utf8"));
  return { type, data: [{ functions: data[0].functions }] };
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
  const coverage = {
    root: "/",
    files: files.map((file) => joinEqualItems(file, { options: {}, problems: [] })),
  };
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

export async function targets({ folder, small }) {
  const collected = [];
  for (const { path } of small) collected.push(await collect([path], { jobs: 1, root: "/" }));
  const reports = (...formats) =>
    collected.flatMap((report) => formats.map((format) => ({ bytes: bytesOf(format.render(report)) })));
  return [
    {
      name: "lcov",
      share: 4,
      isText: true,
      seeds: reports(lcov, lcov2),
      steps: (bytes, seed) => [() => rewrite(bytes, seed)],
    },
    {
      name: "report JSON",
      share: 4,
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
      share: 4,
      isText: true,
      seeds: readdirSync(PEERS)
        .filter((name) => /\.(info|json|xml)$/.test(name))
        .map((name) => ({ bytes: readFileSync(join(PEERS, name)) })),
      steps: (bytes, seed) => [() => rewrite(bytes, seed)],
    },
    {
      name: "llvm-cov's JSON",
      share: 1,
      isText: true,
      seeds: [{ bytes: Buffer.from(JSON.stringify(onlyFunctions(join(EXPORT, "a.json")))) }],
      steps: (bytes) => {
        const root = join(folder, ".export");
        cpSync(join(EXPORT, "a.c"), join(root, "a.c"));
        writeFileSync(join(root, "a.json"), bytes);
        return [() => summed([bytes], false), () => collect([join(root, "a.json")], { root, jobs: 1 })];
      },
    },
    {
      name: "gzip",
      share: 2,
      // gzip's checksum fails nearly every change, so half of the cases are changed before they are packed.
      seeds: reports(lcov).flatMap(({ bytes }) => [{ bytes }, { bytes: gzipSync(bytes) }]),
      steps: (bytes) => {
        const path = join(folder, "a.info.gz");
        writeFileSync(path, bytes[0] === 0x1f ? bytes : gzipSync(bytes));
        return [() => readReport(path)];
      },
    },
  ];
}
