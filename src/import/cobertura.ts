// Cobertura's XML, as gcovr, grcov, kcov and tsgcov write it. It says how many of a line's branches were taken but
// not which, and gives a function its lines but no count of calls.
import { isUtf8 } from "node:buffer";
import { SaxesParser } from "saxes";
import { FormatError } from "../base/error.js";
import { UNORDERED_BLOCK } from "../coverage/model.js";
import { isAbsolute, resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { decodeText, decodeWithPaths, encodingNamed } from "../io/text.js";
import { NEVER_RAN } from "./branch-sums.js";
import type { FileSums } from "./file-sums.js";
import type { ReportSums } from "./sums.js";

type Attributes = Record<string, string | undefined>;

/** Each branch takes memory, though a few digits can ask for any number. */
const MAX_BRANCHES_ON_LINE = 2 ** 16;
const FREE_BRANCHES = 2 ** 20;

/** Adds a report to the sums, and gives the folder that its paths start from. Throws a `FormatError`. */
export function readCobertura(bytes: Buffer, name: string, sums: ReportSums): string | undefined {
  const parser = new SaxesParser();
  const fail = (reason: string): never => {
    throw new FormatError(name, `line ${parser.line}: ${reason}`);
  };
  const reader = new CoberturaReader(sums, FREE_BRANCHES + bytes.length, fail);
  parser.on("error", ({ message }) => fail(`not valid XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`));
  parser.on("opentag", (tag) => reader.open(tag.name, tag.attributes));
  parser.on("closetag", (tag) => reader.close(tag.name));
  parser.on("text", (text) => reader.text(text));
  parser.on("cdata", (text) => reader.text(text));
  parser.write(decodeXml(bytes).trimStart()).close();
  return reader.finish();
}

/** Bytes that are not UTF-8 are in the encoding that the file declares, if it does. */
function decodeXml(bytes: Buffer): string {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  const encoding = isUtf8(bytes) ? "utf-8" : encodingNamed(declared ?? "utf-8");
  return encoding && encoding !== "utf-8"
    ? decodeText(bytes, encoding)
    : decodeWithPaths(bytes).toWellFormed();
}

class CoberturaReader {
  private readonly elements: string[] = [];
  /** The folders that the paths start from. */
  private readonly sources: string[] = [];
  private hasPackages = false;
  private file: FileSums | undefined;
  private method: { name: string; line: number; count: number } | undefined;

  constructor(
    private readonly sums: ReportSums,
    private branchesAllowed: number,
    private readonly fail: (reason: string) => never,
  ) {}

  open(element: string, attributes: Attributes): void {
    const parent = this.elements.at(-1);
    this.elements.push(element);
    if (parent === undefined && element !== "coverage") this.refuse();
    if (element === "packages") this.hasPackages = true;
    else if (element === "source") this.sources.push("");
    else if (element === "class" && parent === "classes")
      this.file = this.sums.foreignFile(
        this.located(attributes.filename || this.fail("a class has no filename")),
      );
    else if (element === "method") this.method = { name: methodName(attributes), line: Infinity, count: 0 };
    else if (element === "line" && this.file) this.addLine(this.file, attributes);
  }

  text(text: string): void {
    if (this.elements.at(-1) === "source") this.sources[this.sources.length - 1] += text;
  }

  close(element: string): void {
    this.elements.pop();
    if (element === "class") this.file = undefined;
    if (element !== "method" || !this.method) return;
    const { name, line, count } = this.method;
    if (line < Infinity && name !== "") this.file?.addFunction(name, line, 0, count);
    this.method = undefined;
  }

  finish(): string | undefined {
    if (!this.hasPackages) this.refuse();
    return this.folders().at(0);
  }

  private folders(): string[] {
    return this.sources.map((source) => source.trim()).filter((source) => isAbsolute(source));
  }

  /** Where there are several source folders, a path starts from the first that has the file. */
  private located(path: string): string {
    const folders = this.folders();
    return (folders.length > 1 && folders.map((folder) => resolve(folder, path)).find(isFile)) || path;
  }

  /** A method repeats lines of its class. The count of its first is taken for its calls. */
  private addLine(file: FileSums, attributes: Attributes): void {
    const line = this.number(attributes, "number", 2 ** 32);
    const count = this.number(attributes, "hits", 2 ** 70);
    if (this.method) {
      if (line < this.method.line) Object.assign(this.method, { line, count });
      return;
    }
    file.lines.add(line, count);
    const share = attributes["condition-coverage"];
    if (share === undefined || attributes.branch?.toLowerCase() === "false") return;
    const [taken, total] = /\(\s*(\d+)\s*\/\s*(\d+)\s*\)/.exec(share)?.slice(1).map(Number) ?? [];
    if (!(taken <= total))
      this.fail(`condition-coverage must be like "50% (1/2)", not "${share.slice(0, 40)}"`);
    if (total > MAX_BRANCHES_ON_LINE || (this.branchesAllowed -= total) < 0)
      this.fail(`${total} branches on a line are too many`);
    const counts = Array.from({ length: total }, (_, at) => (at < taken ? 1 : count > 0 ? 0 : NEVER_RAN));
    if (total > 0) file.branches.add(line, UNORDERED_BLOCK, counts, 0, total);
  }

  private number(attributes: Attributes, key: string, limit: number): number {
    const text = attributes[key]?.trim() || this.fail(`a line has no ${key}`);
    return Math.abs(Number(text)) < limit
      ? Math.max(0, Math.round(Number(text)))
      : this.fail(`the ${key} of a line must be a number below ${limit}, not "${text.slice(0, 40)}"`);
  }

  private refuse(): never {
    return this.fail("XML, but not a Cobertura report");
  }
}

/** gcovr splits a C++ name before its parameters. Others have a Java type there, or nothing. */
function methodName({ name = "", signature = "" }: Attributes): string {
  return signature.startsWith("(") && !name.endsWith(signature) ? name + signature : name;
}
