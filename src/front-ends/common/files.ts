import { TsgcovError } from "../../base/error.js";
import { isCountsName } from "../../build/find.js";
import { newLog } from "../../counts/log.js";
import { deleteFiles, findCountsFiles } from "../../counts/reset.js";
import { STANDARD_INPUT } from "../../io/bounded.js";
import { ancestorsOf, dirname, fromNative, join, relative } from "../../io/paths.js";
import { bytesOf, type Content } from "../../io/pieces.js";
import { statOf } from "../../io/read.js";
import { namesIn, walk } from "../../io/walk.js";
import { STANDARD_OUTPUT, writeWhole } from "../../io/write.js";
import type { Host } from "./host.js";
import { unsupported } from "./settings.js";

const STARTS_WITH_WILDCARD = /^[^/]*[*?[{]/;

/** As `globMatches`, but throws when there are none. */
export async function expandGlob(glob: string): Promise<string[]> {
  const paths = await globMatches(glob);
  if (paths.length === 0) throw new TsgcovError(`${glob}: no such file`);
  return paths;
}

/**
 * The files and folders that a quoted glob stands for, sorted. A path that exists stands for itself, and so do the
 * leading folders that exist.
 */
export async function globMatches(glob: string): Promise<string[]> {
  if (glob === STANDARD_INPUT || statOf(glob)) return [glob];
  const folder = ancestorsOf(dirname(fromNative(glob))).find((path) => statOf(path)?.isDirectory()) ?? ".";
  const pattern = relative(folder, glob);
  const found = STARTS_WITH_WILDCARD.test(pattern) ? await matchesIn(folder, pattern) : [];
  return found.map((path) => join(folder, path)).sort();
}

/** With `dot`, a wildcard matches a leading dot too. */
export async function globTest(pattern: string, dot = false): Promise<(path: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  // To Perl and Python, parentheses, `|` and a leading `!` are plain text.
  const matches = picomatch(pattern.replace(/[()|]/g, "\\$&"), { nonegate: true, dot });
  return (path) => matches(path);
}

/** Gives paths from the folder. */
async function matchesIn(folder: string, pattern: string): Promise<string[]> {
  const matches = await globTest(pattern);
  // Only a pattern that names folders is worth a walk of the whole tree.
  if (!/\/|\*\*/.test(pattern)) return namesIn(folder).filter(matches);
  const walked = walk(folder, { wanted: () => true, followLinks: true, onError: () => {} });
  const files = walked.map((path) => relative(folder, path));
  // `**` has taken the files in a folder already.
  const folders = pattern.includes("**") ? [] : files.flatMap((path) => ancestorsOf(dirname(path)));
  return [...new Set([...files, ...folders])].filter(matches);
}

/** Writes to standard output, or to a file, which is compressed if its name asks for that. */
export async function writeOutput(path: string, content: Content, host: Host): Promise<void> {
  if (path === STANDARD_OUTPUT) return host.print(content);
  if (path.endsWith(".xz")) throw unsupported(`${path}, a file compressed with xz`);
  if (!path.endsWith(".gz")) return writeWhole(path, content);
  const { gzipSync } = await import("node:zlib");
  writeWhole(path, gzipSync(bytesOf(content)));
}

/** Deletes the .gcda files that the paths name or hold, and names those that it cannot. */
export function deleteCounts(
  paths: readonly string[],
  host: Host,
  {
    isWanted = () => true,
    followLinks,
  }: { isWanted?: (file: string) => boolean; followLinks?: boolean } = {},
): { deleted: number; isComplete: boolean } {
  const log = newLog();
  const deleted = deleteFiles(
    findCountsFiles(paths, log, followLinks).filter(isCountsName).filter(isWanted),
    log,
  );
  for (const { message } of log.problems) host.complain(message);
  return { deleted: deleted.length, isComplete: log.problems.length === 0 };
}
