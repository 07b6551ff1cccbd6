import { FormatError } from "../../wire/error.js";
import { damageOf } from "./damage.js";

/** The counts of one object, as a device sent them. */
export interface Dump {
  /** Of the counts file, as the compiler recorded it. */
  path: string;
  bytes: Buffer;
  /** Where in which log it starts, for messages. No two dumps have the same. */
  label: string;
}

/** The reader of one sender's form. It is shown, in order, each line that no other reader has taken. */
export interface LineReader {
  /** True if the line is this sender's. */
  take(text: string, line: number): boolean;
  /** The log has ended. */
  end(): void;
}

/** What the readers have found in one log. */
export class Findings {
  readonly dumps: Dump[] = [];
  private readonly dumpsAt = new Map<string, number>();
  private readonly lineFaults: { line: number; reason: string }[] = [];

  constructor(private readonly file: string) {}

  /** In the order of their lines. */
  get faults(): FormatError[] {
    return this.lineFaults
      .sort((a, b) => a.line - b.line)
      .map(({ line, reason }) => new FormatError(this.file, `line ${line}: ${reason}`));
  }

  fault(line: number, reason: string): void {
    this.lineFaults.push({ line, reason });
  }

  reject(line: number, path: string, reason: string): void {
    this.fault(line, `the dump of ${path} is left out: ${reason}`);
  }

  /** Keeps the dump if it is sound, and tells whether it is. */
  add(line: number, path: string, bytes: Buffer): boolean {
    // A log comes from another machine, and must not choose any other kind of file to overwrite.
    const damage = /\.gcda$/i.test(path) ? damageOf(bytes) : "that is not a .gcda file";
    if (damage) this.reject(line, path, damage);
    else this.dumps.push({ path, bytes, label: this.newLabel(`${this.file}: line ${line}: ${path}`) });
    return !damage;
  }

  /** A stream of bytes may have several boots on one line. */
  private newLabel(place: string): string {
    const number = (this.dumpsAt.get(place) ?? 0) + 1;
    this.dumpsAt.set(place, number);
    return number > 1 ? `${place} (${number})` : place;
  }
}
