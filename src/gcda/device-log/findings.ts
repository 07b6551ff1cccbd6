import { FormatError, orDamage } from "../../base/error.js";
import { objectChecksum } from "../../gcno/checksum.js";
import { NEWEST_MAJOR } from "../../wire/version.js";
import { arcCounters, type Profile, readProfile } from "../profile.js";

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
export class LogFindings {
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

  /** Numbers the dumps that share a place, as a stream of bytes may have several boots on one line. */
  private newLabel(place: string): string {
    const number = (this.dumpsAt.get(place) ?? 0) + 1;
    this.dumpsAt.set(place, number);
    return number > 1 ? `${place} (${number})` : place;
  }
}

/**
 * What is wrong with the bytes of a dump, whichever sender printed them; undefined if nothing is. A serial line loses
 * and invents bytes, so a dump is checked more strictly than a file.
 */
export function damageOf(bytes: Buffer): string | undefined {
  const profile = orDamage(() => readProfile(bytes, ""));
  if (profile instanceof FormatError) return profile.reason;
  const { header, before, after, trailer } = profile;
  const hasUnknown = before.concat(after).some(({ kind }) => kind === "raw");
  if ((hasUnknown && header.version.major <= NEWEST_MAJOR) || trailer.some((byte) => byte !== 0))
    return "corrupt: it holds bytes that are no record";
  if (profile.functions.some((fn) => arcCounters(fn).some(isText)))
    return "cut short or corrupt: other output stands where its counts should";
  if (listsItsFunctions(profile) === false)
    return "cut short or corrupt: its functions do not give the checksum in its header";
  return undefined;
}

/** Whether the three highest bytes of a count are printable. No program counts that far, so they are other output. */
function isText(count: bigint): boolean {
  if (count < 2n ** 56n) return false;
  const highest = Buffer.from((count >> 40n).toString(16).padStart(6, "0"), "hex");
  return /^[ -~\r\n]+$/.test(highest.toString("latin1"));
}

/** Whether a dump shows by itself that it was not cut between two functions. */
export function isKnownWhole(bytes: Buffer): boolean {
  const profile = orDamage(() => readProfile(bytes, ""));
  return !(profile instanceof FormatError) && (listsItsFunctions(profile) ?? profile.trailer.length > 0);
}

/** From GCC 12 the header has a checksum of the functions. Undefined without one, or where some are placeholders. */
function listsItsFunctions({ header, functions }: Profile): boolean | undefined {
  const heads = functions.flatMap((fn) => fn?.head ?? []);
  const isCheckable = header.checksum !== 0 && header.version.major <= NEWEST_MAJOR;
  return isCheckable && heads.length === functions.length
    ? objectChecksum(heads) === header.checksum
    : undefined;
}
