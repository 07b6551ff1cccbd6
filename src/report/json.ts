import type { Coverage, FileCoverage } from "../coverage/model.js";
import { JSON_FORMAT, JSON_VERSION } from "../coverage/stored.js";
import { totalsOf } from "../coverage/totals.js";
import type { FileFormat } from "./format.js";

/** The whole model, as schema/report.schema.json describes it. */
export const json: FileFormat = { fileName: "coverage.json", render: ({ coverage }) => document(coverage) };

/** One line for each file, so that no string has to hold the whole report. */
function* document({ root, files }: Coverage): Generator<string> {
  const head = JSON.stringify({ format: JSON_FORMAT, version: JSON_VERSION, root, totals: totalsOf(files) });
  yield `${head.slice(0, -1)},"files":[`;
  for (const [i, file] of files.entries()) yield `${i > 0 ? "," : ""}\n${JSON.stringify(stored(file))}`;
  yield "\n]}\n";
}

/** Each field is named, so that a change to the model cannot change the format unnoticed. */
function stored(file: FileCoverage): object {
  return {
    path: file.path,
    totals: totalsOf([file]),
    lines: file.lines.numbers.map((line, i) => ({ line, count: file.lines.counts[i] })),
    functions: file.functions.map(({ id, name, line, endLine, count, instances }) => ({
      id,
      name,
      line,
      endLine,
      count,
      instances,
    })),
    branches: file.branches.map(({ line, owner, block, counts, throws }) => ({
      line,
      owner,
      block,
      counts,
      throws,
    })),
    conditions: file.conditions.map(({ line, owner, index, coveredTrue, coveredFalse }) => ({
      line,
      owner,
      index,
      coveredTrue,
      coveredFalse,
    })),
    paths: file.paths.map(({ line, owner, cfgChecksum, total, covered }) => ({
      line,
      owner,
      cfgChecksum,
      total,
      covered: covered.toString(16),
    })),
    excludedLines: file.excludedLines,
  };
}
