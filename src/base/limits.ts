// The limits on the size of inputs. Each is far above what a compiler writes. docs/safety.md lists them.
import { FormatError } from "./error.js";

/** A notes or counts file on disk. */
export const MAX_FILE_BYTES = 2 ** 30;
/** A report, once it is unpacked. It is read piece by piece. */
export const MAX_REPORT_FILE_BYTES = 2 ** 32;
/** How many times larger than its packed form gzip may be, past `FREE_UNPACKED_BYTES`. Real reports reach 10 to 60. */
export const MAX_GZIP_RATIO = 200;
export const FREE_UNPACKED_BYTES = 2 ** 26;
/** One record of an lcov file, or what XML has between two tags. */
export const MAX_LCOV_LINE_BYTES = 2 ** 24;
/** What a JSON report has for one source, or outside its sources. */
export const MAX_JSON_PART_BYTES = 2 ** 27;
/** The values in one piece of JSON that is parsed. Its size does not bound memory: `{},` takes 64 bytes once parsed. */
export const MAX_JSON_VALUES = 6_000_000;
/** Of a JSON or XML report. */
export const MAX_NESTING = 64;
/** The lines, branches and functions that a report lists for one source. */
export const MAX_ENTRIES_IN_SOURCE = 2 ** 21;
/** The distinct lines and branches of all reports. A function or a source counts for several, by its memory. */
export const MAX_REPORTED_ENTRIES = 16_000_000;
/** The terms of one condition in another tool's report. Each takes memory, and a few digits can ask for any number. */
export const MAX_REPORTED_TERMS = 1024;
/** A diff, from a file or from git. That of a whole release of Linux has some two million lines. */
export const MAX_DIFF_BYTES = 2 ** 27;
export const MAX_DIFF_LINES = 4_000_000;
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

/** The most that compressed data of this size may unpack to, where it is held whole. */
export function unpackedLimit(packedBytes: number): number {
  return Math.min(MAX_FILE_BYTES, FREE_UNPACKED_BYTES + MAX_GZIP_RATIO * packedBytes);
}

export function tooLarge(name: string, limit: number): FormatError {
  return new FormatError(name, `it is larger than the limit of ${Math.round(limit / 2 ** 20)} MiB`);
}
