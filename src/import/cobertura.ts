// Cobertura's XML, as gcovr, grcov, kcov and tsgcov write it. It says how many of a line's branches were taken but
// not which, and gives a function its lines but no count of calls.
import { SaxesParser } from "saxes";
import { FormatError } from "../base/error.js";
import { MAX_LCOV_LINE_BYTES, MAX_NESTING } from "../base/limits.js";
import { repositoryOf } from "../build/build-system.js";
import type { Chunks } from "../io/chunks.js";
import { withSlashes } from "../io/foreign-paths.js";
import { currentFolder, isAbsolute, resolve } from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import { encodingNamed } from "../io/text.js";
import { type Roots, tailsUnder } from "./bases.js";
import { NEVER_RAN } from "./branch-sums.js";
import { type ListedFunction, Listing, TOO_MANY_ENTRIES } from "./listing.js";
import type { ReportSums } from "./sums.js";

type TagAttributes = Record<string, string | undefined>;

/** Each branch takes time and memory, though a few digits can ask for any number. */
const MAX_BRANCHES_ON_LINE = 2 ** 16;
const FREE_BRANCHES = 2 ** 20;
const MOST_SOURCE_FOLDERS = 1024;

/** Adds a report to the sums. `start` is its first bytes. Throws a `FormatError`, and may have added a part by then. */
export function readCobertura(chunks: Chunks, start: string, name: string, sums: ReportSums): Roots {
  const parser = new SaxesParser();
  const fail = (reason: string): never => {
    throw new FormatError(name, `line ${parser.line}: ${reason}`);
  };
  const reader = new CoberturaReader(sums, fail);
  let sinceTag = 0;
  parser.on("error", ({ message }) => fail(`not valid XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`));
  parser.on("opentag", (tag) => {
    sinceTag = 0;
    reader.open(tag.name, tag.attributes);
  });
  parser.on("closetag", (tag) => reader.close(tag.name));
  parser.on("text", (text) => reader.text(text));
  parser.on("cdata", (text) => reader.text(text));
  const decoder = new TextDecoder(encodingOf(start));
  let hasBegun = false;
  for (const chunk of chunks) {
    if ((sinceTag += chunk.length) > MAX_LCOV_LINE_BYTES + chunk.length)
      fail(`more than ${MAX_LCOV_LINE_BYTES / 2 ** 20} MiB stand between two tags`);
    reader.branchesAllowed += chunk.length;
    const text = decoder.decode(chunk, { stream: true });
    parser.write(hasBegun ? text : text.trimStart());
    hasBegun ||= /\S/.test(text);
  }
  parser.write(decoder.decode()).close();
  return reader.finish();
}

/** The one that the file declares. UTF-16 has been turned into UTF-8 already. */
function encodingOf(start: string): string {
  const encoding = encodingNamed(/^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(start)?.[1] ?? "utf-8");
  return encoding && !encoding.startsWith("utf-16") ? encoding : "utf-8";
}

class CoberturaReader {
  private readonly elements: string[] = [];
  /** The folders that the paths start from. */
  private readonly sources: string[] = [];
  private hasPackages = false;
  private file: { path: string; listing: Listing } | undefined;
  private method: ListedFunction | undefined;
  /** The folders of this machine that `sources` may stand for, if there are several. */
  private folders: string[] | undefined;
  branchesAllowed = FREE_BRANCHES;

  constructor(
    private readonly sums: ReportSums,
    private readonly fail: (reason: string) => never,
  ) {}

  open(element: string, attributes: TagAttributes): void {
    const parent = this.elements.at(-1);
    if (this.elements.push(element) > MAX_NESTING) this.fail(`it is nested more than ${MAX_NESTING} deep`);
    if (parent === undefined && element !== "coverage") this.refuse();
    if (element === "packages") this.hasPackages = true;
    else if (element === "source" && this.sources.push("") > MOST_SOURCE_FOLDERS)
      this.fail(`it has more than ${MOST_SOURCE_FOLDERS} source folders`);
    else if (element === "class" && parent === "classes") {
      const path = this.located(attributes.filename || this.fail("a class has no filename"));
      this.file = { path, listing: new Listing() };
    } else if (element === "method")
      this.method = { name: methodName(attributes), line: Infinity, endLine: 0, count: 0 };
    else if (element === "line" && this.file) this.addLine(this.file.listing, attributes);
    if (this.file?.listing.isTooLarge) this.fail(TOO_MANY_ENTRIES);
  }

  text(text: string): void {
    if (this.elements.at(-1) === "source") this.sources.push((this.sources.pop()! + text).slice(0, 4096));
  }

  close(element: string): void {
    this.elements.pop();
    const { file, method } = this;
    if (element === "class" && file) {
      if (this.sums.takes(file.path)) this.sums.addListing(file.path, file.listing);
      this.file = undefined;
    } else if (element === "method" && method) {
      if (method.line < Infinity && method.name !== "") file?.listing.functions.push(method);
      this.method = undefined;
    }
  }

  /** A relative source folder starts where the tool ran, which is mostly the top of the repository. */
  finish(): Roots {
    if (!this.hasPackages) this.refuse();
    const sources = this.sources
      .map((source) => withSlashes(source.trim()))
      .filter((source) => source !== "");
    const root = sources.find((source) => isAbsolute(source) || /^[a-z]:/i.test(source));
    return root === undefined && sources[0] !== "." ? { rootInRepository: sources.at(0) } : { root };
  }

  /**
   * Where there are several source folders, a path starts from the first that has the file, here or in this checkout.
   */
  private located(path: string): string {
    if (this.sources.length < 2) return path;
    if (!this.folders) {
      const sources = this.sources.map((source) => source.trim());
      const top = repositoryOf(currentFolder()) ?? currentFolder();
      const tails = sources.flatMap((source) => tailsUnder(top, source));
      this.folders = [...sources.map((source) => resolve(source)), ...tails].filter((each) => statOf(each));
    }
    return this.folders.map((folder) => resolve(folder, path)).find(isFile) ?? path;
  }

  /** A method repeats lines of its class. The count of its first is taken for its calls. */
  private addLine(listing: Listing, attributes: TagAttributes): void {
    const line = this.number(attributes, "number", 2 ** 32);
    const count = this.number(attributes, "hits", 2 ** 70);
    if (this.method) {
      if (line < this.method.line) Object.assign(this.method, { line, count });
      return;
    }
    listing.addLine(line, count);
    const share = attributes["condition-coverage"];
    if (share === undefined || attributes.branch?.toLowerCase() === "false") return;
    const [taken, total] = /\(\s*(\d+)\s*\/\s*(\d+)\s*\)/.exec(share)?.slice(1).map(Number) ?? [];
    if (!(taken <= total))
      this.fail(`condition-coverage must be like "50% (1/2)", not "${share.slice(0, 40)}"`);
    if (total > MAX_BRANCHES_ON_LINE || (this.branchesAllowed -= total) < 0)
      this.fail(`${total} branches on a line are too many`);
    const counts = Array.from({ length: total }, (_, at) => (at < taken ? 1 : count > 0 ? 0 : NEVER_RAN));
    if (total > 0) listing.addUnordered(line, counts);
  }

  private number(attributes: TagAttributes, key: string, limit: number): number {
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
function methodName({ name = "", signature = "" }: TagAttributes): string {
  return signature.startsWith("(") && !name.endsWith(signature) ? name + signature : name;
}
