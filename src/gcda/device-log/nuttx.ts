// NuttX prints "gcov start filename:PATH size: NByte", lines of hex, and "gcov end filename:PATH checksum: 0x…"
// for each object. The checksum is the sum of the bytes, modulo 65536.
import { digitsOfLine } from "./digits.js";
import type { LogFindings, LineReader } from "./findings.js";

const START = "gcov start filename:";
const END = "gcov end filename:";
/** NuttX prints this when it passes over an object, for want of memory. */
const SKIPPED = /gcov (?:alloc|get path tokens) failed! skip (.+)/;

export class NuttxReader implements LineReader {
  private object: { line: number; path: string; size: number; prefix: string; parts: string[] } | undefined;

  constructor(private readonly findings: LogFindings) {}

  take(text: string, line: number): boolean {
    const skipped = SKIPPED.exec(text)?.[1];
    if (skipped) this.findings.fault(line, `the device did not send ${skipped}`);
    const [start, end] = [text.indexOf(START), text.indexOf(END)];
    if (start >= 0) {
      this.end();
      const fields = text.slice(start + START.length);
      const size = /\ssize:\s*(\d+)Byte/.exec(fields);
      const [path, prefix] = [fields.slice(0, size?.index).trim(), text.slice(0, start)];
      this.object = { line, path, size: Number(size?.[1] ?? 0), prefix, parts: [] };
      return true;
    }
    // The end mark may follow the last digits on their line.
    const digits = this.object && digitsOfLine(end < 0 ? text : text.slice(0, end), this.object.prefix);
    if (digits) this.object?.parts.push(digits);
    if (end >= 0) this.close(text.slice(end), line);
    return end >= 0 || Boolean(digits);
  }

  end(): void {
    if (this.object)
      this.findings.reject(this.object.line, this.object.path, 'cut short: it has no "gcov end"');
    this.object = undefined;
  }

  private close(mark: string, endLine: number): void {
    if (!this.object)
      return this.findings.fault(endLine, "the start of the dump that ends here is not in the log");
    const { line, path, size, parts } = this.object;
    this.object = undefined;
    const bytes = Buffer.from(parts.join(""), "hex");
    // printf's %#x writes zero without the 0x.
    const checksum = parseInt(/checksum:\s*(?:0x)?([0-9a-f]+)/i.exec(mark)?.[1] ?? "", 16);
    if (bytes.length !== size)
      this.findings.reject(line, path, `cut short or corrupt: it has ${bytes.length} bytes, not ${size}`);
    else if (bytes.reduce((sum, byte) => sum + byte, 0) % 65536 !== checksum)
      this.findings.reject(line, path, "corrupt: its bytes do not give its checksum");
    else this.findings.add(line, path, bytes);
  }
}
