import { cached } from "../base/lists.js";
import { FileError } from "../io/errors.js";
import { readRegularFile } from "../io/read.js";
import { decodeText } from "../io/text.js";
import { findLineStarts } from "./line-starts.js";
import { textStart } from "./tokens.js";
import { Vocabulary } from "./vocabulary.js";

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
    return (this.starts ??= findLineStarts(this.bytes, textStart(this.bytes)));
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
