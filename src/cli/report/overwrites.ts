// An output whose path the user wrote goes wherever that leads. Any other replaces no input, and follows no link.
import { lstatSync } from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { currentFolder, dirname, isWithin, join } from "../../io/paths.js";
import { bytesOf } from "../../io/pieces.js";
import { diskPath, isFile, readBytes, statOf } from "../../io/read.js";
import { realPath, resolvedPath } from "../../io/resolved.js";
import { namesIn } from "../../io/walk.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import type { FileFormat, Format, Report } from "../../report/format.js";
import { note, warn } from "../print.js";
import type { ReportFlags } from "./flags.js";
import { DEFAULT_FOLDER, type Output } from "./outputs.js";

export interface Work {
  paths: readonly string[];
  outputs: Output[];
  /** Outputs that were given as inputs too, and are not read. Pass them to `checkRewritten`. */
  rewritten: Output[];
}

/** What to read and write, so that no input is lost. Throws a `TsgcovError` where that cannot be. */
export function withoutOverwrites(
  paths: readonly string[],
  outputs: readonly Output[],
  flags: ReportFlags,
): Work {
  const work: Work = { paths, outputs: [], rewritten: [] };
  for (const output of outputs) {
    const { name, format, path, isNamed } = output;
    const target = path !== STANDARD_OUTPUT && isFile(path) ? realPath(path) : undefined;
    const isTarget = (input: string | undefined): boolean =>
      !!input && !!target && realPath(input) === target;
    const others = work.paths.filter((input) => !isTarget(input));
    const isInput = others.length < work.paths.length;
    const ownsFolder = "write" in format && !isShared(format);
    const inside = ownsFolder ? paths.find((input) => isWithin(realPath(input), realPath(path))) : undefined;
    if (isNamed) {
      if (isInput && flags.watch)
        throw new TsgcovError(`${path} is both an input and an output, so --watch would never rest`);
      if (isInput && others.length > 0)
        warn(`${path} is both an input and an output, so running this again adds the other inputs again.`);
    } else if (inside ?? (isTarget(flags.baseline) || isTarget(flags.diff)))
      throw inputAtRisk(output, inside);
    else if (isInput && others.length === 0) {
      note(`${path} is the input, so it is left as it is. To replace it, give -f ${name}=${path}.`);
      continue;
    } else {
      refuseLinks(output, flags.outputDir);
      if (isInput) Object.assign(work, { paths: others, rewritten: [...work.rewritten, output] });
    }
    work.outputs.push(output);
  }
  return work;
}

/** Whether writing an output would replace the file of `--baseline`. */
export function replacesBaseline({ format, path }: Output, { baseline }: ReportFlags): boolean {
  if (!baseline || path === STANDARD_OUTPUT || isShared(format)) return false;
  return isWithin(realPath(baseline), realPath(path));
}

/**
 * A pattern such as `coverage/*.info` catches the last run's output beside the shards. It may be replaced if the other
 * inputs give the same bytes again, since it then holds nothing of its own. Throws a `TsgcovError` otherwise.
 */
export async function checkRewritten(output: Output, report: Report): Promise<void> {
  const content = await (output.format as FileFormat).render({ ...report, onWarning: undefined });
  if (!bytesOf(content).equals(readBytes(output.path))) throw inputAtRisk(output);
  note(`${output.path} is left out, as it is the join of the other inputs.`);
}

function inputAtRisk({ name, path }: Output, input = path): TsgcovError {
  return new TsgcovError(
    `${input} is an input, and the format ${name} would replace it. To write elsewhere, give -o DIR; to replace it, -f ${name}=${path}. If it is only the last run's output, delete it first.`,
  );
}

/** Throws if an output in its default place would follow a link. A checkout can hold one of any name, to any place. */
function refuseLinks({ name, format, path }: Output, outputDir: string | undefined): void {
  if (path === STANDARD_OUTPUT) return;
  if (outputDir === undefined && !isWithin(resolvedPath(DEFAULT_FOLDER), realPath(currentFolder())))
    throw new TsgcovError(
      `${DEFAULT_FOLDER} is a link out of this folder, so nothing was written. To write there, give -o ${DEFAULT_FOLDER}.`,
    );
  // Of the files of the pages, only these two would be written through a link. Any other link is replaced.
  const [link] = isShared(format)
    ? ["index.html", "pages"].map((entry) => join(path, entry)).filter(isLink)
    : linksAt(path);
  if (link)
    throw new TsgcovError(
      `${link} is a link, so nothing was written. To write through it, give -f ${name}=${path}.`,
    );
}

/** Whether a format writes into the output folder itself, beside whatever else is there. */
function isShared(format: Format): boolean {
  return "write" in format && format.folderName === ".";
}

/** The path if it is a link, or else the links under it. */
function linksAt(path: string): string[] {
  return isLink(path)
    ? [path]
    : statOf(path)?.isDirectory()
      ? namesIn(path).flatMap((name) => linksAt(join(path, name)))
      : [];
}

function isLink(path: string): boolean {
  return (
    statOf(dirname(path))?.isDirectory() === true &&
    lstatSync(diskPath(path), { throwIfNoEntry: false })?.isSymbolicLink() === true
  );
}
