import { MAX_SOURCE_BYTES } from "../base/limits.js";
import { cached } from "../base/lists.js";
import { FileError } from "../io/errors.js";
import { limitGarbage } from "../io/heap.js";
import { readRegularFile } from "../io/read.js";
import { decodeKeepingBytes, decodeText, utf16Order } from "../io/text.js";
import { Vocabulary } from "./c/vocabulary.js";
import { findLineStarts, textStart } from "./line-starts.js";

/** One source. Each of its forms is made when it is first asked for. */
export class SourceText {
  /** As it was saved, except that UTF-16 becomes UTF-8, so that ASCII can be searched for. */
  readonly bytes: Buffer;
  private decoded: string | undefined;
  private starts: Int32Array | undefined;
  private matches: Map<RegExp, boolean> | undefined;

  constructor(
    readonly path: string,
    saved: Buffer,
    /** When the file was last changed, in milliseconds. */
    readonly modifiedAt: number,
  ) {
    this.bytes = utf16Order(saved) ? Buffer.from(decodeText(saved)) : saved;
  }

  /** With `\n` for each line end. It is for searching, not for showing: bytes that are not UTF-8 stay undecoded. */
  get text(): string {
    return (this.decoded ??= decodeKeepingBytes(this.bytes));
  }

  /** Where each line starts in `bytes`; line 1 comes first. A byte-order mark is not part of it. */
  get lineStarts(): Int32Array {
    return (this.starts ??= findLineStarts(this.bytes, textStart(this.bytes)));
  }

  /** Whether a pattern of ASCII matches anywhere. The answer is kept, as each function of the source may ask. */
  holds(pattern: RegExp): boolean {
    this.matches ??= new Map();
    return cached(this.matches, pattern, () => pattern.test(this.bytes.toString("latin1")));
  }
}

/** The sources of most projects fit in this, and are read once. Those of a larger one make room for each other. */
const KEPT_BYTES = 16 * 2 ** 20;

/** The sources of one report. */
export class SourceStore {
  /** For reading these sources as tokens. */
  readonly vocabulary = new Vocabulary();
  /** By path, the oldest first. */
  private readonly kept = new Map<string, SourceText>();
  private keptBytes = 0;
  private readonly failures = new Map<string, FileError>();

  /** `path` is absolute. Gives the error where the file cannot be read. */
  read(path: string): SourceText | FileError {
    return this.kept.get(path) ?? this.failures.get(path) ?? this.load(path);
  }

  /** Undefined where the file cannot be read. */
  get(path: string): SourceText | undefined {
    const source = this.read(path);
    return source instanceof SourceText ? source : undefined;
  }

  private load(path: string): SourceText | FileError {
    limitGarbage();
    try {
      const { bytes, modifiedAt } = readRegularFile(path, MAX_SOURCE_BYTES);
      return this.keep(new SourceText(path, bytes, modifiedAt));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.failures.set(path, error);
      return error;
    }
  }

  /** Past the limit, the older half is dropped. */
  private keep(source: SourceText): SourceText {
    for (const [path, { bytes }] of this.keptBytes > KEPT_BYTES ? this.kept : []) {
      if (this.keptBytes <= KEPT_BYTES / 2) break;
      this.kept.delete(path);
      this.keptBytes -= bytes.length;
    }
    this.kept.set(source.path, source);
    this.keptBytes += source.bytes.length;
    return source;
  }
}
