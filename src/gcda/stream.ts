// The serial stream of a freestanding target, from GCC 13: for each object a name, then its counts file.
import { FormatError } from "../wire/error.js";
import { decodeName } from "../wire/text.js";
import { countsLength } from "./load.js";

const NAME_MAGIC = 0x6763666e;
/** The magic word, the version and the length of the name. */
const NAME_HEADER_BYTES = 12;

export interface StreamEntry {
  /** The path of the counts file, as the compiler recorded it. */
  path: string;
  counts: Buffer;
  /** Where the entry starts in the stream. */
  offset: number;
}

/** Yields each whole entry, and throws a `FormatError` where the stream is damaged. */
export function* readStream(bytes: Buffer, file: string): Generator<StreamEntry> {
  for (let offset = 0; offset < bytes.length;) {
    const { path, end } = readName(bytes, file, offset);
    const counts = bytes.subarray(end, end + lengthAt(bytes, file, end));
    yield { path, counts, offset };
    offset = end + counts.length;
  }
}

function readName(bytes: Buffer, file: string, offset: number): { path: string; end: number } {
  const start = offset + NAME_HEADER_BYTES;
  if (start > bytes.length) throw new FormatError(file, "cut short", offset);
  const littleEndian = bytes.readUInt32LE(offset) === NAME_MAGIC;
  if (!littleEndian && bytes.readUInt32BE(offset) !== NAME_MAGIC)
    throw new FormatError(file, 'not a stream of counts: the magic word "gcfn" is missing', offset);
  const end = start + (littleEndian ? bytes.readUInt32LE(start - 4) : bytes.readUInt32BE(start - 4));
  if (end > bytes.length) throw new FormatError(file, "cut short in a file name", offset);
  if (bytes.indexOf(0, start) !== end - 1)
    throw new FormatError(file, "a file name is not a well-formed string", offset);
  return { path: decodeName(bytes, start, end - 1), end };
}

/** Nothing gives the length of an entry but the zero tag at its end. */
function lengthAt(bytes: Buffer, file: string, start: number): number {
  try {
    return countsLength(bytes.subarray(start), file);
  } catch (error) {
    throw error instanceof FormatError
      ? new FormatError(file, error.reason, start + (error.offset ?? 0))
      : error;
  }
}
