// NASA JPL's embedded-gcov prints "Emitting N bytes for PATH", then rows of an offset and 16 bytes, for each
// object. "Gcov End" comes after the last.
import { hex } from "../../base/bits.js";
import type { LogFindings, LineReader } from "./findings.js";

/** Another thread's message may follow the path on its line. */
const OBJECT = /Emitting (\d+) bytes for (.*\.gcda(?!\S)|.*\S)/;
const ROW = /^(?: +[0-9a-f]{2}){1,16}/i;

export class EmbeddedGcovReader implements LineReader {
  /** The line of the current dump's first object. */
  private start: number | undefined;
  /** The objects of the current dump. One that comes again belongs to the next boot. */
  private readonly paths = new Set<string>();
  private object: { line: number; path: string; size: number; rows: Buffer[]; length: number } | undefined;

  constructor(private readonly findings: LogFindings) {}

  take(text: string, line: number): boolean {
    const isRow = this.takeRow(text);
    const match = OBJECT.exec(text);
    if (match) {
      const [, size, path] = match;
      if (this.paths.has(path)) this.end();
      else this.rejectUnfinished();
      this.start ??= line;
      this.paths.add(path);
      this.object = { line, path, size: Number(size), rows: [], length: 0 };
    } else if (text.includes("Gcov End")) {
      if (this.start === undefined) this.findings.fault(line, "the dump that ends here is not in the log");
      this.start = undefined;
      this.end();
    } else return isRow;
    return true;
  }

  end(): void {
    if (!this.rejectUnfinished() && this.start !== undefined)
      this.findings.fault(this.start, "the dump that starts here has no end, so objects may be missing");
    this.start = undefined;
    this.paths.clear();
  }

  /** Only the row with the next offset is taken, so after a lost or short row the object stays unfinished. */
  private takeRow(text: string): boolean {
    const { object } = this;
    if (!object) return false;
    const offset = `${hex(object.length)}:`;
    const at = text.toLowerCase().indexOf(offset);
    const row = at >= 0 && ROW.exec(text.slice(at + offset.length))?.[0];
    if (!row) return false;
    const bytes = Buffer.from(row.replaceAll(" ", ""), "hex");
    object.rows.push(bytes);
    object.length += bytes.length;
    if (object.length >= object.size) {
      this.findings.add(object.line, object.path, Buffer.concat(object.rows, object.size));
      this.object = undefined;
    }
    return true;
  }

  /** True if there was an unfinished object. */
  private rejectUnfinished(): boolean {
    if (!this.object) return false;
    const { line, path, size, length } = this.object;
    this.findings.reject(line, path, `cut short: its rows break off after ${length} of ${size} bytes`);
    this.object = undefined;
    return true;
  }
}
