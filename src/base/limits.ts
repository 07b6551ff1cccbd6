// Each is far above what a compiler writes. docs/binary-tools.md lists them beside real figures.
import { FormatError } from "./error.js";

/** A notes or counts file on disk. */
export const MAX_FILE_BYTES = 2 ** 30;
/** One record of an lcov file. The file itself is read piece by piece, and may be of any size. */
export const MAX_LCOV_LINE_BYTES = 2 ** 24;
/** The terms of one condition in another tool's report. Each takes memory, and a few digits can ask for any number. */
export const MAX_REPORTED_TERMS = 1024;
/** A JSON or XML report, or a diff. Node cannot hold a much longer string. */
export const MAX_REPORT_BYTES = 500 * 2 ** 20;
/** The JSON of a dump, a serial stream, and whatever comes through a pipe, whose size is not known beforehand. */
export const MAX_STREAM_BYTES = 2 ** 28;
/** tsgcov.toml, gcovr.cfg or an lcovrc. */
export const MAX_CONFIG_BYTES = 2 ** 20;
/** A source or header. SQLite's amalgamation has 9 MB. */
export const MAX_SOURCE_BYTES = 2 ** 26;
/** One file of test records, once it is unpacked. */
export const MAX_RECORD_BYTES = 2 ** 26;

/** Counters that a file gives only as a negative length. */
export const MAX_ZEROS_IN_RECORD = 2 ** 20;
export const MAX_ZEROS_IN_FILE = 2 ** 24;

/** The blocks of one file in JSON, where a count of a few digits can stand for a word for each. */
export const MAX_ASSEMBLED_BLOCKS = 2 ** 24;

export function tooLarge(name: string, limit: number): FormatError {
  return new FormatError(name, `it is larger than the limit of ${limit / 2 ** 20} MiB`);
}
