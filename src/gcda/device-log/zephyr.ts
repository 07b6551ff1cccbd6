// Zephyr prints GCOV_COVERAGE_DUMP_START, a line *PATH<HEX for each object, and GCOV_COVERAGE_DUMP_END.
// Nothing gives an object's length, so only the next such line shows that it was sent to its end.
import { digitsOfLine, leadingDigits } from "./digits.js";
import { damageOf, type LogFindings, isKnownWhole, type LineReader } from "./findings.js";

const OBJECT = /\*([^*<]+\.gcda)</i;
const MARK = /GCOV_COVERAGE_DUMP_(START|END)/;
/** Zephyr prints one of these when it gives up, and then goes straight to its end mark. */
const GAVE_UP = /No Mem available to continue dump|Write Error on buff/;
/** After other text on an object's line, these show that the text broke into the digits. */
const MORE_HEX = /(?:[0-9a-f]{2} ?){8}/i;
/** So few digits on the lines after an object may be other output: no function's record is that short. */
const STRAY_DIGITS = 32;

interface OpenObject {
  line: number;
  path: string;
  /** What came before the `*` on its line, such as a time stamp. */
  prefix: string;
  /** The digits of its own line, and then of each line that a terminal or another thread's message broke off it. */
  parts: string[];
  isGarbled: boolean;
}

export class ZephyrReader implements LineReader {
  /** The line on which the current dump started. */
  private start: number | undefined;
  private object: OpenObject | undefined;

  constructor(private readonly findings: LogFindings) {}

  take(text: string, line: number): boolean {
    const object = OBJECT.exec(text);
    if (object) this.open(object, text, line);
    const gaveUp = this.start !== undefined && GAVE_UP.exec(text);
    if (gaveUp) this.findings.fault(line, `the device did not send all its objects: "${gaveUp[0]}"`);
    const mark = MARK.exec(text)?.[1];
    if (mark === "START") {
      this.end();
      this.start = line;
    } else if (mark === "END") {
      this.close(true);
      this.requireStart(line);
      this.start = undefined;
    }
    if (object || gaveUp || mark) return true;
    const digits = this.object && digitsOfLine(text, this.object.prefix);
    if (digits) this.object?.parts.push(digits);
    return Boolean(digits);
  }

  end(): void {
    if (this.start !== undefined && this.close(false))
      this.findings.fault(this.start, "the dump that starts here has no end, so objects may be missing");
    this.start = undefined;
  }

  private open(match: RegExpExecArray, text: string, line: number): void {
    this.close(true);
    this.requireStart(line);
    const { digits, rest } = leadingDigits(text.slice(match.index + match[0].length));
    // A message that breaks in may start with a letter that is also a digit.
    const own = /^[g-z:]/i.test(rest) && digits.length % 2 ? digits.slice(0, -1) : digits;
    const prefix = text.slice(0, match.index);
    this.object = { line, path: match[1], prefix, parts: [own], isGarbled: MORE_HEX.test(rest) };
  }

  private requireStart(line: number): void {
    if (this.start !== undefined) return;
    this.findings.fault(line, "the start of this dump is not in the log, so objects may be missing");
    this.start = line;
  }

  /** `isFollowed` says that the next object or the end mark has come. Gives false if the object is left out. */
  private close(isFollowed: boolean): boolean {
    if (!this.object) return true;
    const { line, path, parts, isGarbled } = this.object;
    this.object = undefined;
    const all = parts.join("");
    const mayHaveStrays = parts.length > 1 && all.length - parts[0].length <= STRAY_DIGITS;
    // After a reset, a number that the next boot prints must not stand in for the digits that are missing.
    const isOneLine = !isFollowed || (mayHaveStrays && !damageOf(Buffer.from(parts[0], "hex")));
    const digits = isOneLine ? parts[0] : all;
    const bytes = Buffer.from(digits, "hex");
    if (!isFollowed && !isKnownWhole(bytes))
      this.findings.reject(line, path, "cut short: the dump breaks off here, and later objects are missing");
    else if (isGarbled || digits.length % 2)
      this.findings.reject(line, path, "corrupt: it is not all pairs of hex digits");
    else return this.findings.add(line, path, bytes);
    return false;
  }
}
