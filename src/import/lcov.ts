// lcov tracefiles of every dialect. A join of CI shards reads tens of millions of records, so they are read as
// bytes, straight into flat tables, with no string or object for a line or a branch.
import {
  COLON,
  COMMA,
  CR,
  DASH,
  EXACT_DIGITS,
  LF,
  LOWER_E,
  LOWER_F,
  LOWER_T,
  SPACE,
  TAB,
  UPPER_A,
  UPPER_U,
  UPPER_Z,
  ZERO,
} from "../base/ascii.js";
import { FormatError } from "../base/error.js";
import { MAX_ENTRIES_IN_SOURCE, MAX_LCOV_LINE_BYTES } from "../base/limits.js";
import { LLVM_NUMBERING } from "../coverage/numbering.js";
import { type Chunks, wholeLines } from "../io/chunks.js";
import {
  ALIAS,
  BRANCH,
  CALLS_OF_NAME,
  IS_FALSE,
  IS_UNREACHABLE,
  LcovSection,
  LINE,
  NO_COUNT,
  OUTCOME,
  PLACE,
  PLACE_OF_NAME,
  RECORD_WORDS,
  THROW,
} from "./lcov-section.js";
import { TOO_MANY_ENTRIES } from "./listing.js";
import { foldLlvmInstances, isInPairs } from "./llvm-instances.js";
import { lineEnd } from "./repeated-sections.js";
import type { ReportSums } from "./sums.js";

/** A keyword as a number, with five bits for each letter. */
const keyOf = (keyword: string): number =>
  [...keyword].reduce((key, letter) => 32 * key + (letter.charCodeAt(0) & 31), 0);
const KEYWORDS = ["DA", "BRDA", "FN", "FNDA", "FNL", "FNA", "MCDC", "BRF", "SF", "KF", "TN"];
const [DA, BRDA, FN, FNDA, FNL, FNA, MCDC, BRF, SF, KF, TN] = KEYWORDS.map(keyOf);
const LONGEST_KEYWORD = 5;
/** The first bytes of the two commonest records, as little-endian numbers. */
const [DA_HEAD, BRDA_HEAD] = ["DA:\0", "BRDA"].map((text) => Buffer.from(text).readInt32LE());
const END_OF_RECORD = Buffer.from("end_of_record");
const SHORTEST_PLAIN_RECORD = "DA:1,0\n".length;
/** A number of up to this many digits fits in 32 bits. */
const SMALL_DIGITS = 9;

/** Other tools pass on the negative counts of a race, and Perl writes large ones with an exponent. */
const UNUSUAL_COUNT = /^-?\d+(\.\d*)?(e\+?\d+)?/i;
/** What gcovr calls the test when it was given no name. */
const NO_TEST = /^GCOVR[ _]report$/;

/** Adds an lcov file to the sums. Throws a `FormatError`, and may have added a part by then. */
export function readLcov(chunks: Chunks, name: string, sums: ReportSums): void {
  const reader = new LcovReader(name, sums);
  for (const lines of wholeLines(chunks, name, MAX_LCOV_LINE_BYTES)) reader.read(lines);
  reader.finish();
}

/** Every reader uses the same tables, as a join may read thousands of files. */
const sharedSection = new LcovSection();

/** A cursor over chunks that end with a line end, at which every scan stops. */
class LcovReader {
  private bytes: Buffer = Buffer.alloc(0);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  private lineNumber = 1;
  /** The keyword of the record at hand. */
  private key = 0;
  private test = "";
  private hasTestNames = false;
  /** Of the section at hand. Undefined between sections. */
  private path: string | undefined = undefined;
  /** Whether the section at hand is in another thread's share. */
  private isSkipped = false;
  /** The number of its branches by the file's own count, BRF. */
  private branchTotal = Infinity;
  private readonly section = sharedSection;

  constructor(
    private readonly name: string,
    private readonly sums: ReportSums,
  ) {}

  read(bytes: Buffer): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (this.path !== undefined && this.section.length > MAX_ENTRIES_IN_SOURCE) this.fail(TOO_MANY_ENTRIES);
    for (this.at = 0; this.at < bytes.length; this.lineNumber++) {
      if (this.isSkipped) this.skipToEnd();
      else if (this.path !== undefined) this.readPlainRecords();
      if (this.at === bytes.length) return;
      this.readRecord();
      if (bytes[this.at] !== LF) {
        this.at = this.lineEnd();
        if (bytes[this.at] === CR && bytes[this.at + 1] === LF) this.at++;
      }
      this.at++;
    }
  }

  finish(): void {
    this.lineNumber--;
    if (this.path !== undefined) this.fail("cut short: the last end_of_record is missing");
  }

  /** Goes to the next line that starts with `end_of_record`, or else to the end of the chunk. Lines are not counted. */
  private skipToEnd(): void {
    const { bytes } = this;
    let at = bytes.indexOf(END_OF_RECORD, this.at);
    while (at > 0 && bytes[at - 1] !== LF) at = bytes.indexOf(END_OF_RECORD, at + 1);
    this.at = at < 0 ? bytes.length : at;
  }

  /** Refuses what the threads that skip this section cannot see. The file is then read again, on one thread. */
  private checkSkippable(): void {
    if (this.path !== undefined && this.sums.share.threads > 1) this.fail("a section that cannot be skipped");
  }

  /**
   * Nine records in ten are a DA or a BRDA of nothing but small numbers. This reads a run of those in one loop,
   * which is three times as quick as `readRecord`, and stops at the start of any other line.
   */
  private readPlainRecords(): void {
    const { bytes, view, section } = this;
    const { words, counts } = section;
    const room = counts.length | 0;
    let record = section.length | 0;
    let start = this.at | 0;
    for (
      const lastStart = (bytes.length - SHORTEST_PLAIN_RECORD) | 0;
      start <= lastStart && record < room;
      record = (record + 1) | 0
    ) {
      const head = view.getInt32(start, true);
      const isLine = (head & 0xffffff) === DA_HEAD;
      if (!isLine && (head !== BRDA_HEAD || bytes[start + 4] !== COLON)) break;
      let first = (start + (isLine ? 3 : 5)) | 0;
      let at = first;
      let byte = bytes[at] | 0;
      let line = 0;
      for (; byte >= ZERO && byte < ZERO + 10; byte = bytes[(at = (at + 1) | 0)] | 0)
        line = (Math.imul(10, line) + byte - ZERO) | 0;
      if (byte !== COMMA || at === first || at - first > SMALL_DIGITS) break;
      let block = 0;
      let branch = 0;
      if (!isLine) {
        // The block and the branch mostly have one digit each. The line's end stops each test, so none reads past the
        // chunk.
        block = (bytes[at + 1] - ZERO) | 0;
        if (block < 0 || block > 9 || bytes[at + 2] !== COMMA) break;
        branch = (bytes[at + 3] - ZERO) | 0;
        if (branch < 0 || branch > 9 || bytes[at + 4] !== COMMA) break;
        at = (at + 4) | 0;
      }
      first = at = (at + 1) | 0;
      byte = bytes[at] | 0;
      let count = 0;
      for (; byte >= ZERO && byte < ZERO + 10; byte = bytes[(at = (at + 1) | 0)] | 0)
        count = (Math.imul(10, count) + byte - ZERO) | 0;
      if (at === first) {
        if (isLine || byte !== DASH) break;
        byte = bytes[(at = (at + 1) | 0)] | 0;
        counts[record] = NO_COUNT;
      } else counts[record] = count;
      if (byte === CR) byte = bytes[(at = (at + 1) | 0)] | 0;
      if (byte !== LF || at - first > SMALL_DIGITS) break;
      const word = Math.imul(RECORD_WORDS, record);
      words[word] = isLine ? LINE : BRANCH;
      words[word + 1] = line;
      words[word + 2] = block;
      words[word + 3] = branch;
      start = (at + 1) | 0;
    }
    this.at = start;
    this.lineNumber += record - section.length;
    section.length = record;
  }

  /** Leaves the cursor on the record's line. Keywords not named here, such as most totals, say nothing that is kept. */
  private readRecord(): void {
    const { bytes, at: start } = this;
    let at = start;
    let key = 0;
    for (
      let byte = bytes[at];
      byte >= UPPER_A && byte <= UPPER_Z && at - start < LONGEST_KEYWORD;
      byte = bytes[++at]
    )
      key = (key << 5) | (byte & 31);
    if (bytes[at] !== COLON || at - start < 2) return this.readOtherLine();
    this.at = at + 1;
    this.key = key;
    if (key === DA) this.readLine();
    else if (key === BRDA) this.readBranch();
    else if (key === FN || key === FNDA || key === FNL || key === FNA) this.readFunction();
    else if (key === MCDC) this.readOutcome();
    else if (key === BRF && this.isAtDigit()) this.branchTotal = this.digits();
    else if (key === SF || key === KF) this.startSection();
    else if (key === TN) {
      this.checkSkippable();
      this.hasTestNames = true;
      if (!this.sums.options.countsOnly) this.test = this.restOfLine().trim().replace(NO_TEST, "");
    }
  }

  /** Whether the section so far has lines, and all its branches after those. */
  private hasBranchesLast(): boolean {
    const { words, length } = this.section;
    let record = length - 1;
    while (record >= 0 && words[RECORD_WORDS * record] === BRANCH) record--;
    if (record < 0 || words[RECORD_WORDS * record] !== LINE) return false;
    while (record >= 0 && words[RECORD_WORDS * record] !== BRANCH) record--;
    return record < 0;
  }

  /** A line that does not start with a keyword. Files that were joined with `cat` have byte-order marks inside. */
  private readOtherLine(): void {
    const text = this.bytes.toString("latin1", this.at, this.lineEnd());
    const indent = /^(?:\xef\xbb\xbf|\xc2\xa0|\s)*/.exec(text)![0].length;
    if (indent === text.length || text[indent] === "#") return;
    this.at += indent;
    if (text.slice(indent).trimEnd() === "end_of_record") {
      if (this.at > 0 && this.bytes[this.at - 1] !== LF) this.checkSkippable();
      this.endSection();
    } else if (indent > 0) this.readRecord();
    else this.fail("not a record of an lcov file");
  }

  private startSection(): void {
    this.checkSkippable();
    this.endSection();
    this.path = this.restOfLine() || this.fail("SF has no path");
    this.isSkipped = !this.sums.takes(this.path);
    this.branchTotal = Infinity;
    this.section.length = 0;
  }

  private endSection(): void {
    const { path, isSkipped, section, sums, test, branchTotal } = this;
    this.path = undefined;
    this.isSkipped = false;
    if (path === undefined || isSkipped) return;
    // llvm-cov writes no TN, and a source's branches after its lines. No other tool does both.
    const mayBeLlvm = !this.hasTestNames && branchTotal < Infinity && this.hasBranchesLast();
    // A repeated section is only added to a row of sums, so none may need its test's name or its instances worked out.
    const mayRepeat = test === "" && !mayBeLlvm;
    if (mayRepeat && !sums.isSmall && sums.repeatedSections.add(path, section)) return;
    const listing = section.listing(sums.names.texts, (reason) => this.fail(reason));
    listing.test = test;
    const { matchBranches, foldInstances } = sums.options;
    if (mayBeLlvm && matchBranches && isInPairs(listing.branches)) listing.numbering = LLVM_NUMBERING;
    const repeatsBranches = branchTotal < listing.branches.length;
    if (foldInstances && repeatsBranches) foldLlvmInstances(listing.branches, listing.functions, branchTotal);
    sums.addListing(path, listing);
    if (mayRepeat && !repeatsBranches) sums.repeatedSections.keep(path, section);
  }

  /** DA:line,count[,checksum] */
  private readLine(): void {
    const line = this.numberAndComma();
    const count = this.count();
    if (this.bytes[this.at] !== COMMA) this.expectEnd();
    this.add(LINE, line, 0, 0, count);
  }

  /** BRDA:line,[marks]block,branch,count. The branch is a number or any text, and the count is "-" if it never ran. */
  private readBranch(): void {
    const { bytes } = this;
    const line = this.numberAndComma();
    let throws = false;
    let isReachable = true;
    // lcov 2 marks the branch of an exception with e, one that falls through with f, and an unreachable one with U.
    for (
      let mark = bytes[this.at];
      mark === LOWER_F || mark === LOWER_E || mark === UPPER_U;
      mark = bytes[++this.at]
    ) {
      throws ||= mark === LOWER_E;
      isReachable &&= mark !== UPPER_U;
    }
    // gcovr 7 writes Python's None for a block that gcov did not name.
    const block = !this.isAtDigit() && this.skip("None,") ? 0 : this.numberAndComma();
    const start = this.at;
    let branch = this.digits();
    let countAt = this.at + 1;
    for (let at = this.at; bytes[at] !== LF && bytes[at] !== CR; at++)
      if (bytes[at] === COMMA) countAt = at + 1;
    if (bytes[countAt - 1] !== COMMA) this.malformed();
    if (this.at === start || this.at !== countAt - 1)
      branch = -1 - this.sums.names.numberOf(this.view, start, countAt - 1);
    this.at = countAt;
    const neverRan = bytes[countAt] === DASH && bytes[countAt + 1] <= SPACE;
    if (neverRan) this.at++;
    const count = neverRan ? NO_COUNT : this.count();
    this.expectEnd();
    if (isReachable) this.add(throws ? THROW : BRANCH, line, block, Math.min(branch, 2 ** 31 - 1), count);
  }

  /** FN:line,[end,]name and FNDA:count,name; or, from lcov 2.2, FNL:number,line[,end] and FNA:number,count,name. */
  private readFunction(): void {
    const { key } = this;
    const number = key === FNDA ? 0 : this.numberAndComma();
    if (key === FN) {
      const start = this.at;
      this.digits();
      const hasEnd = this.at > start && this.bytes[this.at] === COMMA;
      this.at = start;
      const endLine = hasEnd ? this.numberAndComma() : 0;
      this.add(PLACE_OF_NAME, number, endLine, this.functionName(), 0);
    } else if (key === FNL) {
      const line = this.number();
      const endLine = this.skip(",") ? this.number() : 0;
      this.expectEnd();
      this.add(PLACE, line, endLine, number, 0);
    } else {
      const count = this.count();
      this.expectComma();
      this.add(key === FNDA ? CALLS_OF_NAME : ALIAS, number, 0, this.functionName(), count);
    }
  }

  /** MCDC:line,[U]terms,t or f,count,term[,text] */
  private readOutcome(): void {
    const line = this.numberAndComma();
    const isUnreachable = this.skip("U");
    const terms = this.numberAndComma();
    const sense = this.bytes[this.at];
    if (sense !== LOWER_T && sense !== LOWER_F) this.malformed();
    this.at++;
    this.expectComma();
    const count = this.count();
    this.expectComma();
    const term = this.number();
    if (this.bytes[this.at] !== COMMA) this.expectEnd();
    const flags = (sense === LOWER_F ? IS_FALSE : 0) | (isUnreachable ? IS_UNREACHABLE : 0);
    this.add(OUTCOME | flags, line, terms, term, count);
  }

  private isAtDigit(): boolean {
    return (this.bytes[this.at] - ZERO) >>> 0 < 10;
  }

  /** The value of the digits at the cursor; 0 when there are none. */
  private digits(): number {
    const { bytes } = this;
    let { at } = this;
    let value = 0;
    for (let digit = bytes[at] - ZERO; digit >= 0 && digit < 10; digit = bytes[++at] - ZERO)
      value = 10 * value + digit;
    this.at = at;
    return value;
  }

  private number(): number {
    const start = this.at;
    const value = this.digits();
    if (this.at === start) this.malformed();
    return value < 2 ** 32 ? value : this.fail(`${value} is too large for a line or block number`);
  }

  private numberAndComma(): number {
    const value = this.number();
    this.expectComma();
    return value;
  }

  private count(): number {
    const start = this.at;
    const value = this.digits();
    // Of the bytes that can follow a count, only those of a fraction or an exponent come after the comma in ASCII.
    const isPlain = this.at > start && this.at - start <= EXACT_DIGITS && this.bytes[this.at] <= COMMA;
    return isPlain ? value : this.unusualCount(start);
  }

  private unusualCount(start: number): number {
    const [text] =
      UNUSUAL_COUNT.exec(this.bytes.toString("latin1", start, this.lineEnd())) ?? this.malformed();
    this.at = start + text.length;
    return Number(text) < 2 ** 70
      ? Math.max(0, Math.round(Number(text)))
      : this.fail(`${text} is too large for a count`);
  }

  private functionName(): number {
    const name = this.nameInRest();
    return this.sums.names.texts[name] === "" ? this.malformed() : name;
  }

  private restOfLine(): string {
    return this.sums.names.texts[this.nameInRest()];
  }

  /** Each name is decoded by itself, as one file may hold names in UTF-8 beside others. */
  private nameInRest(): number {
    const { names } = this.sums;
    const name = names.read(this.bytes, this.view, this.at);
    this.at = names.end;
    return name;
  }

  private lineEnd(): number {
    return lineEnd(this.bytes, this.at);
  }

  /** Passes over `text` if it is at the cursor. */
  private skip(text: string): boolean {
    for (let i = 0; i < text.length; i++) if (this.bytes[this.at + i] !== text.charCodeAt(i)) return false;
    this.at += text.length;
    return true;
  }

  private expectComma(): void {
    if (this.bytes[this.at++] !== COMMA) this.malformed();
  }

  private expectEnd(): void {
    const { bytes } = this;
    while (bytes[this.at] === SPACE || bytes[this.at] === TAB) this.at++;
    if (bytes[this.at] !== LF && bytes[this.at] !== CR) this.malformed();
  }

  private add(kind: number, first: number, second: number, third: number, count: number): void {
    if (this.path === undefined) this.fail(`${this.keyword()} comes before any SF`);
    this.section.add(kind, first, second, third, count);
  }

  private keyword(): string {
    return KEYWORDS.find((keyword) => keyOf(keyword) === this.key)!;
  }

  private malformed(): never {
    return this.fail(`a malformed ${this.keyword()} record`);
  }

  private fail(reason: string): never {
    throw new FormatError(this.name, `line ${this.lineNumber}: ${reason}`);
  }
}
