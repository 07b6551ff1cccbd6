// GCC's stream, printed as two characters for each byte. Lines may break anywhere.
import { LOWER_A } from "../../base/ascii.js";
import { digitsOfLine, HEX } from "./digits.js";
import type { LogFindings, LineReader } from "./findings.js";
import { readStream } from "./stream.js";

export interface Encoding {
  /** Matches the run of digits and blanks at the start of a text. */
  alphabet: RegExp;
  encode(bytes: Buffer): string;
  decode(digits: string): Buffer;
}

export const AS_HEX: Encoding = {
  alphabet: HEX,
  encode: (bytes) => bytes.toString("hex"),
  decode: (digits) => Buffer.from(digits, "hex"),
};

/** As in GCC's manual: `a` to `p` for 0 to 15, the low half of a byte first. */
export const AS_LETTERS: Encoding = {
  alphabet: /^[a-p \t]*/,
  encode: (bytes) =>
    Array.from(bytes, (byte) => String.fromCharCode(LOWER_A + (byte & 15), LOWER_A + (byte >> 4))).join(""),
  decode(digits) {
    const bytes = Buffer.allocUnsafe(digits.length >> 1);
    for (let i = 0; i < bytes.length; i++)
      bytes[i] = digits.charCodeAt(2 * i) - LOWER_A + 16 * (digits.charCodeAt(2 * i + 1) - LOWER_A);
    return bytes;
  },
};

const MAGIC_WORDS = ["gcfn", "nfcg", "gcda", "adcg"];

export class StreamTextReader implements LineReader {
  /** Any of the magic words, with or without blanks between the digits. */
  private readonly magic: RegExp;
  private prefix = "";
  private readonly parts: { line: number; digits: string }[] = [];

  constructor(
    private readonly encoding: Encoding,
    private readonly findings: LogFindings,
  ) {
    const words = MAGIC_WORDS.map((word) => [...encoding.encode(Buffer.from(word))].join(" ?"));
    this.magic = new RegExp(words.join("|"), "gi");
  }

  take(text: string, line: number): boolean {
    const { alphabet } = this.encoding;
    let digits = digitsOfLine(text, this.prefix, alphabet);
    const at = text.search(this.magic);
    if (at >= 0 && (digits === undefined || digits.search(this.magic) < 0)) {
      this.prefix = text.slice(0, at);
      digits = digitsOfLine(text.slice(at), "", alphabet);
    }
    if (digits) this.parts.push({ line, digits });
    // A line of the letters a to f could be in either encoding, so the other reader must see it too.
    return false;
  }

  end(): void {
    const { parts } = this;
    const digits = parts.map((part) => part.digits).join("");
    // A lost digit shifts all later bytes by half, so decoding starts afresh at a magic word that is out of step.
    const starts = [0];
    for (const { index } of digits.matchAll(this.magic)) if ((index - starts.at(-1)!) % 2) starts.push(index);
    let part = -1;
    let partEnd = 0;
    starts.forEach((start, i) => {
      const lineAt = (offset: number): number => {
        while (partEnd <= start + 2 * offset) partEnd += parts[++part].digits.length;
        return parts[part].line;
      };
      readStream(
        this.encoding.decode(digits.slice(start, starts[i + 1])),
        { lineAt, isText: true },
        this.findings,
      );
    });
  }
}
