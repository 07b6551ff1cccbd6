// Each is far above what a compiler writes. docs/binary-tools.md lists them beside real figures.

/** A notes or counts file on disk. */
export const MAX_FILE_BYTES = 2 ** 30;
/** JSON, a serial stream, and whatever comes through a pipe, whose size is not known beforehand. */
export const MAX_STREAM_BYTES = 2 ** 28;

/** Counters that a file gives only as a negative length. */
export const MAX_ZEROS_IN_RECORD = 2 ** 20;
export const MAX_ZEROS_IN_FILE = 2 ** 24;

/** The blocks of one file in JSON, where a count of a few digits can stand for a word for each. */
export const MAX_ASSEMBLED_BLOCKS = 2 ** 24;
