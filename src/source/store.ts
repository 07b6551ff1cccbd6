import { grown } from "../base/grow.js";
import { cached } from "../base/lists.js";
import { FileError } from "../io/errors.js";
import { readRegularFile } from "../io/read.js";
import { decodeText } from "../io/text.js";
import { textStart } from "./tokens.js";
import { Vocabulary } from "./vocabulary.js";

const LINE_FEED = 10;
const RETURN = 13;

/** One source as it is on disk. Each of its forms is made when it is first asked for. */
export class SourceText {
  private decoded: string | undefined;
  private starts: Int32Array | undefined;

  constructor(
    readonly path: string,
    readonly bytes: Buffer,
    /** When the file was last changed, in milliseconds. */
    readonly modifiedAt: number,
  ) {}

  /** In its own encoding, with `\n` for each line end. */
  get text(): string {
    return (this.decoded ??= decodeText(this.bytes));
  }

  /** Where each line starts in `bytes`; line 1 comes first. A byte-order mark is not part of it. */
  get lineStarts(): Int32Array {
    return (this.starts ??= findLineStarts(this.bytes));
  }
}

/** The sources of one report, each read once. */
export class SourceStore {
  /** For reading these sources as tokens. */
  readonly vocabulary = new Vocabulary();
  private readonly known = new Map<string, SourceText | FileError>();

  /** `path` is absolute. Gives the error where the file cannot be read. */
  read(path: string): SourceText | FileError {
    return cached(this.known, path, () => readSourceText(path));
  }

  /** Undefined where the file cannot be read. */
  get(path: string): SourceText | undefined {
    const source = this.read(path);
    return source instanceof SourceText ? source : undefined;
  }
}

function readSourceText(path: string): SourceText | FileError {
  try {
    const { bytes, modifiedAt } = readRegularFile(path);
    return new SourceText(path, bytes, modifiedAt);
  } catch (error) {
    if (error instanceof FileError) return error;
    throw error;
  }
}

/** Where the starts are collected, so that each source keeps no more than it needs. */
let scratch = new Int32Array(1024);

function findLineStarts(bytes: Buffer): Int32Array {
  let starts = scratch;
  let count = 0;
  starts[count++] = textStart(bytes);
  // A plain array's search is quicker to call than a Buffer's, and far quicker than a loop.
  const plain = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  const hasReturns = bytes.includes(RETURN);
  for (let at = 0; (at = hasReturns ? afterLineEnd(bytes, at) : plain.indexOf(LINE_FEED, at) + 1) > 0;) {
    if (count === starts.length) starts = scratch = grown(starts, 0);
    starts[count++] = at;
  }
  return starts.slice(0, count);
}

/** The position after the next LF, CRLF or lone CR, or 0. */
function afterLineEnd(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++)
    if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) return at + 1;
  return 0;
}
