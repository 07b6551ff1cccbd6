import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { collect } from "../../src/collect.js";
import { PROJECT, scratch } from "./cli.js";

/** A file of test/llvm/fixtures/, unpacked. */
export function llvmFixture(path) {
  const bytes = readFileSync(join(PROJECT, "test/llvm/fixtures", path));
  return path.endsWith(".gz") ? gunzipSync(bytes) : bytes;
}

/** A folder with the fixtures' source, and with each of `files`: a fixture's path, or bytes. */
export function gateBuild(files) {
  const entries = Object.entries(files).map(([name, file]) => [
    name,
    typeof file === "string" ? llvmFixture(file) : file,
  ]);
  return scratch({ "gate.c": llvmFixture("gate.c"), ...Object.fromEntries(entries) });
}

/** Reports on `paths` within a folder, in this process. Gives each file in brief, and each problem as "kind file". */
export async function briefly(folder, paths = ["."], options = {}) {
  const { coverage, problems } = await collect(
    paths.map((path) => join(folder, path)),
    { root: folder, ...options },
  );
  const files = Object.fromEntries(
    coverage.files.map((file) => [file.path, brief(file, join(folder, file.path))]),
  );
  return { files, problems: problems.map(({ kind, file }) => `${kind} ${file.replace(`${folder}/`, "")}`) };
}

function brief({ lines, functions, branches, conditions, missedSpans = [] }, path) {
  const rows = readFileSync(path, "utf8").split("\n");
  const textOf = ({ line, column, endLine, endColumn }) =>
    line === endLine
      ? rows[line - 1].slice(column - 1, endColumn - 1)
      : `${rows[line - 1].slice(column - 1)}…`;
  const nameOf = (outcome) =>
    !outcome
      ? "?"
      : outcome.condition
        ? `${outcome.when ?? "label"} ${outcome.condition} in ${textOf(outcome)}`
        : `${outcome.kind} ${textOf(outcome)}`;
  const byLine = {};
  for (const { line, counts, outcomes } of branches)
    (byLine[line] ??= []).push(
      ...counts.map((count, i) => (outcomes ? `${nameOf(outcomes[i])}: ${count}` : count)),
    );
  const marks = (list) => list.map(Number).join("");
  return {
    lines: Object.fromEntries(lines.numbers.map((line, i) => [line, lines.counts[i]])),
    functions: Object.fromEntries(functions.map(({ name, count }) => [name, count])),
    branches: byLine,
    conditions: conditions.map(
      ({ line, terms, coveredTrue, coveredFalse }) =>
        `${line} ${terms?.map(textOf) ?? "?"} ${marks(coveredTrue)} ${marks(coveredFalse)}`,
    ),
    missed: missedSpans.map((span) => `${span.line} ${textOf(span)}`),
  };
}
