import type { Coverage } from "../coverage/model.js";
import type { Changes } from "../coverage/patch.js";
import { type AddedLines, changesSince, parseAddedLines } from "../git/diff.js";
import { ancestorsOf, commonAncestor, dirname, resolve } from "../io/paths.js";
import { readBytes, statOf } from "../io/read.js";
import { decodeText } from "../io/text.js";
import { realPath } from "../io/walk.js";
import { decodeName } from "../wire/text.js";
import { isSystemSource } from "../build/recorded.js";

/** The changed lines of the report's files, from a diff file (`-` for standard input) or since a git ref. */
export function readChanges(diff: string, coverage: Coverage): Changes {
  const path = diff === "-" ? "/dev/stdin" : diff;
  if (statOf(path)?.isDirectory() === false) {
    return bestFit(parseAddedLines(decodeText(readBytes(path), decodeName), diff), coverage);
  }
  const { top, added, untracked } = changesSince(diff, projectFolder(coverage));
  const changes = inReport(added, realPath(top), coverage);
  const isNew = new Set(untracked.map((file) => resolve(realPath(top), file)));
  for (const file of coverage.files)
    if (isNew.has(resolve(coverage.root, file.path))) changes.set(file.path, file.lines.numbers);
  return changes;
}

function projectFolder({ root, files }: Coverage): string {
  const own = root === "/" ? files.map(({ path }) => path).filter((path) => !isSystemSource(path)) : [];
  const folder = own.length > 0 ? commonAncestor(own.map(dirname)) : root;
  return folder !== "/" && statOf(folder) ? folder : process.cwd();
}

function inReport(added: AddedLines, base: string, { root, files }: Coverage): Changes {
  const byAbsolute = new Map([...added].map(([path, lines]) => [resolve(base, path), lines]));
  return new Map(
    files.flatMap(({ path }) => {
      const lines = byAbsolute.get(resolve(root, path));
      return lines ? [[path, lines]] : [];
    }),
  );
}

/** A diff does not say which folder its paths start from, so this takes the one where most of them exist. */
function bestFit(added: AddedLines, coverage: Coverage): Changes {
  // `diff -ru old new` puts a folder before each path.
  const stripped: AddedLines = new Map(
    [...added].map(([path, lines]) => [path.replace(/^[^/]*\//, ""), lines]),
  );
  const bases = [...ancestorsOf(projectFolder(coverage)), coverage.root, process.cwd()];
  const reported = new Set(coverage.files.map(({ path }) => resolve(coverage.root, path)));
  const isKnown = (path: string): boolean => reported.has(path) || statOf(path) !== undefined;
  const readings = [added, stripped].flatMap((lines) =>
    bases.map((base) => ({
      changes: inReport(lines, base, coverage),
      known: [...lines.keys()].filter((path) => isKnown(resolve(base, path))).length,
    })),
  );
  return readings.sort((a, b) => b.known - a.known || b.changes.size - a.changes.size)[0].changes;
}
