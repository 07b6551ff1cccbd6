/** What an output format is, and what it is made from. */
import { TsgcovError } from "../base/error.js";
import { changed } from "../coverage/compact.js";
import type { Coverage } from "../coverage/model.js";
import type { ColorLimits } from "../coverage/totals.js";
import { isAbsolute, relative } from "../io/paths.js";
import type { Content } from "../io/pieces.js";
import type { Review } from "../review/review.js";

/** How the formats that people read present a report. None of it changes a figure. */
export interface Presentation {
  /** The heading of the pages and of Markdown. */
  title?: string;
  colorLimits?: ColorLimits;
  /** Leaves fully covered files out of the tables of text and Markdown. */
  skipCovered?: boolean;
  /** Those tables have a row for each folder. A number is how many folders deep they go. */
  byFolder?: number | true;
  /** The encoding of sources without a byte-order mark, by its standard name. UTF-8 by default. */
  sourceEncoding?: string;
}

/** All that a format is made from. */
export interface Report extends Presentation, Review {
  /** The time to show; `SOURCE_DATE_EPOCH` where that is set. */
  time: Date;
  /** Set when the figures are exactly gcov's, and a format should list each of them where gcov does. */
  raw?: boolean;
  /** Hears of what a format had to leave out, or of a file that its readers will refuse. */
  onWarning?: (message: string) => void;
  /** Hears the progress of a format that takes long. */
  onProgress?: (done: number, total: number) => void;
  /** How many threads a format may use; by default, as many as pay off. */
  jobs?: number;
  /** Set when the output goes to a terminal. */
  terminal?: { columns: number; color: boolean };
}

interface FormatNeeds {
  /** Set for a format that names neither branches nor uncompiled code, so that they need not be looked for. */
  countsOnly?: boolean;
  /** Set for a format that lists uncompiled code, but names branches only where it reviews a change. */
  namesOnlyChanges?: boolean;
  /** Set for a format that names the branches even of a function that never ran. */
  namesUnreached?: boolean;
  /** Set for a format that says which tests ran each line. */
  namesTests?: boolean;
}

/** A format that is one file. */
export interface FileFormat extends FormatNeeds {
  /** Its name in the output folder. Without one, it goes to standard output. */
  fileName?: string;
  /** Set for a format that consists of commands to a CI runner. In any other, those are broken as they are printed. */
  commandsRunner?: boolean;
  render(report: Report): Content | Promise<Content>;
}

/** A format that is a folder of files. */
export interface FolderFormat extends FormatNeeds {
  /** Its folder within the output folder; "." for that folder itself. */
  folderName: string;
  /** Gives the path of the file to open first. */
  write(report: Report, folder: string): string | Promise<string>;
}

export type Format = FileFormat | FolderFormat;

/** Now, or `SOURCE_DATE_EPOCH` for a reproducible build. */
export function reportTime(): Date {
  const epoch = process.env.SOURCE_DATE_EPOCH;
  if (!epoch) return new Date();
  if (!/^\d{1,11}$/.test(epoch))
    throw new TsgcovError(`SOURCE_DATE_EPOCH is "${epoch}"; it must be a whole number of seconds`);
  return new Date(1000 * Number(epoch));
}

/**
 * The report with its paths from the top of the repository, where Codecov, GitLab and diff-cover look for the sources.
 */
export function asOthersSeeIt(coverage: Coverage): Coverage {
  const { root, pathsFrom = root, files } = coverage;
  if (pathsFrom === root) return coverage;
  const project = relative(pathsFrom, root);
  const fromTop = (path: string): string => (isAbsolute(path) ? path : `${project}/${path}`);
  return { root: pathsFrom, files: files.map((file) => changed(file, { path: fromTop(file.path) })) };
}
