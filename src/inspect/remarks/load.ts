// Finds the optimization records under a folder, and says which of a coverage build's sources each verdict is about.
import { FormatError, TsgcovError } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import { FileError } from "../../io/errors.js";
import { withSlashes } from "../../io/foreign-paths.js";
import { ancestorsOf, dirname, isWithin, normalize, relative, resolve } from "../../io/paths.js";
import { isFile, readRegularFile, statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { walk } from "../../io/walk.js";
import { loopRemarks, unpackRecords } from "./records.js";
import { type LoopVerdict, verdictOf } from "./verdict.js";

/** The verdicts of one compilation. */
export interface RecordsFile {
  path: string;
  modifiedAt: number;
  verdicts: LoopVerdict[];
}

/** How many files are unpacked while one is parsed. Each may take hundreds of megabytes. */
const AHEAD = 2;

/**
 * Each file of records under a folder, or the reason that it cannot be read. Throws a `TsgcovError` if there is none.
 */
export async function* recordsUnder(folder: string): AsyncGenerator<RecordsFile | FormatError | FileError> {
  if (!statOf(folder)) throw new TsgcovError(`${folder}: no such file or folder`);
  const wanted = (name: string): boolean => name.endsWith(".opt-record.json.gz");
  const paths = isFile(folder) ? [folder] : walk(folder, { wanted, followLinks: true });
  if (paths.length === 0)
    throw new TsgcovError(
      `no optimization records in ${folder}. Build there with GCC 9 or later, and -O3 -fsave-optimization-record.`,
    );
  const reading: ReturnType<typeof read>[] = [];
  for (const path of paths) {
    reading.push(read(path));
    if (reading.length > AHEAD) yield reading.shift()!;
  }
  yield* reading;
}

async function read(path: string): Promise<RecordsFile | FormatError | FileError> {
  try {
    const { bytes, modifiedAt } = readRegularFile(path);
    const verdicts: LoopVerdict[] = [];
    for (const remarks of loopRemarks(await unpackRecords(bytes, path), path)) {
      const verdict = verdictOf(remarks);
      if (verdict) verdicts.push(verdict);
    }
    return { path, modifiedAt, verdicts };
  } catch (error) {
    if (error instanceof FormatError || error instanceof FileError) return error;
    throw error;
  }
}

/** A source that records name. */
export interface RemarkedSource {
  /** Its path in the coverage build's report. */
  file: string;
  /** The file that the records were made from, where that is still there. It may be in another checkout. */
  compiled: string | undefined;
}

/** Gives a function that finds a source, as some records name it, among `files`, which are paths from `root`. */
export function sourceFinder(
  root: string,
  files: ReadonlySet<string>,
): (name: string, records: string) => RemarkedSource | undefined {
  const find = (name: string, folder: string): RemarkedSource | undefined => {
    // Records do not say where the compiler ran, but that is mostly at or above them.
    const onDisk = ancestorsOf(resolve(folder))
      .map((above) => resolve(above, name))
      .find(isFile);
    const compiled = onDisk && realPath(onDisk);
    // A file outside the root may be a copy in another checkout, and one that is gone may have moved with its build.
    const parts = (compiled ?? normalize(name)).split("/").filter((part) => part !== "" && part !== "..");
    const tails = parts.map((_, i) => parts.slice(i).join("/"));
    const inRoot = compiled && isWithin(compiled, root) ? [relative(root, compiled)] : [];
    const known = [...inRoot, ...tails].find((path) => files.has(path) || isFile(resolve(root, path)));
    const [file, rival] =
      known === undefined ? [...files].filter((path) => path.endsWith(`/${tails[0]}`)) : [known];
    return files.has(file) && rival === undefined ? { file, compiled } : undefined;
  };
  const found = new Map<string, RemarkedSource | undefined>();
  return (name, records) =>
    cached(found, `${dirname(records)} ${name}`, () => find(withSlashes(name), dirname(records)));
}
