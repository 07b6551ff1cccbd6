// Turns the branch regions of one C or C++ function into the outcomes that were written, with the spans that the same text
// gets under GCC. So the two builds join, and read alike.
//
// clang's regions differ from those outcomes in three ways. Each label of a switch is a branch with two sides. A branch in a
// macro lies in the macro's definition. And one in a system header's macro lies at the macro's name, with no width.
import { append, cached } from "../../base/lists.js";
import type { Witness } from "../../branches/witness.js";
import type { Outcome, Span } from "../../coverage/model.js";
import { CODE, type CountedFunction, expansionsOf, GAP, isBranch, type Region } from "../../llvm/regions.js";
import * as code from "../../source/c/vocabulary.js";
import { haveSameSpan } from "./lines.js";
import type { CodeText, Range, Switch } from "./text.js";

/** One way that a decision can go. */
export interface Way {
  path: string;
  /** The line of its term, of its `switch`, or of its macro's call. */
  line: number;
  outcome: Outcome | null;
  count: number;
  /** Whether the decision was made at all. */
  wasReached: boolean;
  /** The branch that it comes from, or for a handler its body. */
  region: Region;
  /** Set where it does not count. */
  witness?: Witness;
}

export interface Surroundings {
  /** Undefined for a source that is missing, or is no longer what was compiled. */
  textOf(path: string): CodeText | undefined;
  /**
   * Why the tests of the macro that is called at a place are not the project's. `definedIn` is undefined for a macro of a
   * system header.
   */
  witnessOf(text: CodeText, name: Range, definedIn: string | undefined): Witness | undefined;
}

/** A macro's call in the function's own text, and the branches that come from it. */
interface Call {
  /** Of its name. */
  place: Region;
  branches: Region[];
}

export class FunctionText {
  readonly ways: Way[] = [];
  /** The calls whose tests do not count. What lies in them says nothing of the project's code either. */
  readonly foreignCalls: { file: number; range: Range }[] = [];
  /** The span that each branch of a written term has in the report. */
  readonly terms = new Map<Region, Span>();
  private readonly expansions: (Region | undefined)[];
  /** By file id, its first region that has a count, which spans all of it. */
  private readonly wholes: Region[] = [];
  private readonly switches = new Map<number, Switch[]>();
  /** The latest label, which the next may share its code with. */
  private latestLabel: { way: Way; file: number; start: number; next: number } | undefined;

  constructor(
    private readonly fn: CountedFunction,
    private readonly around: Surroundings,
  ) {
    this.expansions = expansionsOf(fn.regions);
    for (const region of fn.regions) if (region.kind <= GAP) this.wholes[region.file] ??= region;
  }

  /** Whether a file id is the function's own text or that of an `#include` in it. No macro's body starts a file. */
  isOwn(file: number): boolean {
    const expansion = this.expansions[file];
    if (!expansion) return true;
    const whole = this.wholes[file];
    return whole?.line === 1 && whole.column === 1 && this.isOwn(expansion.file);
  }

  /** Where a region is in the function's own text: itself, or the name of the outermost macro that holds it. */
  placeOf(region: Region): Region {
    while (!this.isOwn(region.file)) region = this.expansions[region.file]!;
    return region;
  }

  read(): this {
    const calls = new Map<string, Call>();
    for (const region of this.fn.regions) {
      if (!isBranch(region) || !this.decides(region)) continue;
      const place = this.placeOf(region);
      if (place === region && !isEmpty(region)) this.addWritten(region, region);
      else
        cached(calls, `${place.file} ${place.line} ${place.column}`, (): Call => ({
          place,
          branches: [],
        })).branches.push(region);
    }
    for (const call of calls.values()) this.addCall(call);
    this.addHandlers();
    return this;
  }

  /** False for a constant. From clang 20 only the side that is never taken says so, and a label's false side does too. */
  private decides(branch: Region): boolean {
    return branch.never === 0 || (branch.never === 2 && this.isOfSwitch(branch));
  }

  private textOf(file: number): CodeText | undefined {
    return this.around.textOf(this.fn.paths[file]);
  }

  /** `place` is in the function's own text: the branch itself, or the name of a macro that is the whole term. */
  private addWritten(branch: Region, place: Region): void {
    const text = this.textOf(place.file);
    if (!text) return this.addSides(branch, place, null, null);
    const start = text.offsetOf(place.line, place.column);
    const end = isEmpty(place) ? text.wordAt(start).end : text.offsetOf(place.endLine, place.endColumn);
    if (isLabel(text, start)) return this.addLabel(branch, place, text, { start, end });
    const range = text.term({ start, end });
    const isPlain = range.start === start && range.end === end && place === branch && place.line > 1;
    const { line, column, endLine, endColumn } = isPlain ? place : text.spanOf(range);
    const host = this.switchOn(place.file, text, range);
    if (host)
      return this.addWay(
        branch,
        place.file,
        host.line,
        { kind: "default", line, column, endLine, endColumn },
        true,
      );
    const whenTrue: Outcome = { kind: "true", line, column, endLine, endColumn };
    if (branch.mcdc) this.terms.set(branch, { line, column, endLine, endColumn });
    this.addSides(branch, place, whenTrue, { kind: "false", line, column, endLine, endColumn });
  }

  /** Labels with nothing between them are one outcome. */
  private addLabel(branch: Region, place: Region, text: CodeText, { start, end }: Range): void {
    const { file } = place;
    const latest = this.latestLabel;
    const colon = text.tokenAt(text.endOfCall(end));
    const next = colon.code === code.COLON ? text.tokenAt(colon.end).start : -1;
    const kind = text.isWordAt(start, "default") ? "default" : "case";
    if (latest?.file === file && latest.next === start) {
      const { way } = latest;
      way.outcome = {
        kind: kind === "default" ? kind : way.outcome!.kind,
        ...text.spanOf({ start: latest.start, end }),
      };
      way.count += Math.max(0, branch.count);
      latest.next = next;
      return;
    }
    const line = this.switchAround(file, text, start)?.line ?? place.line;
    this.addWay(branch, file, line, { kind, ...text.spanOf({ start, end }) }, true);
    this.latestLabel = { way: this.ways.at(-1)!, file, start, next };
  }

  private addCall({ place, branches }: Call): void {
    const text = this.textOf(place.file);
    if (!text) return branches.forEach((branch) => this.addSides(branch, place, null, null));
    const name = text.wordAt(text.offsetOf(place.line, place.column));
    const range = { start: name.start, end: text.endOfCall(name.end) };
    const runs = new Map<string, Region[]>();
    for (const branch of branches)
      append(runs, `${branch.file} ${branch.line} ${branch.column} ${branch.endColumn}`, branch);
    // What a library's macro makes of a written condition is the project's decision, whoever wrote the tests.
    const isTerm = text.isTerm(range) || this.switchOn(place.file, text, range) !== undefined;
    const whole = [...runs.values()].find(
      ([first, second]) => !second && this.spansAllOf(place, first, isTerm),
    )?.[0];
    let choices = -1;
    for (const run of runs.values()) {
      const witness = run[0] === whole || (isTerm && !whole) ? undefined : this.witnessOf(run[0]);
      const terms = run.length > 1 && !witness ? text.termsOfArgument(range) : [];
      if (witness && choices < 0) {
        choices = text.choicesIn(range);
        if (this.witnessOf(place)) this.foreignCalls.push({ file: place.file, range });
      }
      run.forEach((branch, i) => {
        const first = this.ways.length;
        if (branch === whole) this.addWritten(branch, place);
        else if (terms.length === run.length) this.addTerm(branch, place, text.spanOf(terms[i]));
        else this.addOfMacro(branch, place, text, range);
        // A `?:` in the arguments stays. It is evaluated before the macro's own tests.
        const isChoice = choices > 0 && this.hasArmsInPlace(branch);
        if (isChoice) choices--;
        else for (const way of witness ? this.ways.slice(first) : []) way.witness = witness;
      });
    }
  }

  private addTerm(branch: Region, place: Region, span: Span): void {
    this.terms.set(branch, span);
    this.addSides(branch, place, { kind: "true", ...span }, { kind: "false", ...span });
  }

  private addOfMacro(branch: Region, place: Region, text: CodeText, call: Range): void {
    const outcome: Outcome = { kind: "macro", ...text.spanOf(call) };
    const definition = isEmpty(branch) ? undefined : this.textOf(branch.file);
    const range = definition?.rangeOf(branch);
    const written = range && definition!.textOf(definition!.term(range)).replace(/\s*\\?\r?\n\s*|\s+/g, " ");
    if (!this.isOfSwitch(branch)) {
      const side = (when: boolean): Outcome => (written ? { ...outcome, condition: written, when } : outcome);
      return this.addSides(branch, place, side(true), side(false));
    }
    const isOwnSwitch = !this.switchAround(branch.file, definition!, range!.start);
    const line = (isOwnSwitch && this.switchAround(place.file, text, call.start)?.line) || place.line;
    const condition = isLabel(definition!, range!.start) ? written : "default";
    this.addWay(branch, place.file, line, { ...outcome, condition }, true);
  }

  /** Whether a branch is all that the macro called at `place` expands to. */
  private spansAllOf(place: Region, branch: Region, isTerm: boolean): boolean {
    if (branch === place || isEmpty(branch)) return isTerm && branch.file === place.file;
    for (let inner = branch; inner !== place; inner = this.expansions[inner.file]!) {
      const text = this.textOf(inner.file);
      const whole = this.wholes[inner.file];
      if (!whole) return false;
      if (haveSameSpan(inner, whole)) continue;
      if (!text || text.term(text.rangeOf(inner)).end < text.term(text.rangeOf(whole)).end) return false;
      if (text.term(text.rangeOf(inner)).start > text.term(text.rangeOf(whole)).start) return false;
    }
    return !this.isOfSwitch(branch);
  }

  /** Of the macros that hold a region, the outermost whose tests are not the project's. */
  private witnessOf(region: Region): Witness | undefined {
    const outer = this.expansions[region.file];
    const found = outer && this.witnessOf(outer);
    const text = found || (isBranch(region) && !isEmpty(region)) ? undefined : this.textOf(region.file);
    if (!text) return found;
    const definedIn = isBranch(region) ? undefined : this.fn.paths[region.expands];
    return this.around.witnessOf(text, text.wordAt(text.offsetOf(region.line, region.column)), definedIn);
  }

  /** All of an argument lies at the place of its parameter, so a `?:` in it has its test and both arms there. */
  private hasArmsInPlace(branch: Region): boolean {
    const isThere = (region: Region): boolean =>
      region.kind === CODE && region.file === branch.file && haveSameSpan(region, branch);
    return this.fn.regions.filter(isThere).length >= 3;
  }

  /** A handler that has a line to itself shows there when it never ran. Any other is an outcome. */
  private addHandlers(): void {
    const text = this.fn.name.includes("_Z") || this.fn.name.includes("?") ? this.textOf(0) : undefined;
    const range = text && this.rangeOf(0, text);
    if (!range || !text.bytes.subarray(range.start, range.end).includes("catch")) return;
    const bodies = new Map<number, Region>();
    for (const region of this.fn.regions)
      if (region.kind === CODE && region.file === 0)
        bodies.set(text.offsetOf(region.line, region.column), region);
    for (const head of text.statementsIn(range).handlers) {
      const brace = text.tokenAt(head.end);
      const body = bodies.get(brace.start);
      if (!body) continue;
      const last = text.offsetOf(body.endLine, body.endColumn) - 1;
      const inner = text
        .textOf({ start: brace.end, end: last })
        .replace(/\/\/.*|\/\*[^]*?\*\//g, (comment) => comment.replace(/.+/g, ""));
      if (/\n.*\w.*\n/.test(inner.replaceAll("\r", ""))) continue;
      const span = text.spanOf(head);
      const wasReached = this.fn.regions[0].count > 0;
      this.ways.push({
        path: this.fn.paths[0],
        line: span.line,
        outcome: { kind: "catch", ...span },
        count: body.count,
        wasReached,
        region: body,
      });
    }
  }

  private isOfSwitch(branch: Region): boolean {
    const text = isEmpty(branch) ? undefined : this.textOf(branch.file);
    if (!text) return false;
    const range = text.rangeOf(branch);
    return isLabel(text, range.start) || this.switchOn(branch.file, text, text.term(range)) !== undefined;
  }

  /** The switch whose subject is a range. A branch there is the `default` that the switch does not write. */
  private switchOn(file: number, text: CodeText, { start, end }: Range): Switch | undefined {
    if (!mayBeSubject(text, start)) return undefined;
    return this.switchesIn(file, text).find(({ subject }) => {
      const term = subject.start <= start && end <= subject.end && text.term(subject);
      return term && term.start === start && term.end === end;
    });
  }

  private switchAround(file: number, text: CodeText, offset: number): Switch | undefined {
    return this.switchesIn(file, text).findLast(({ subject, end }) => subject.end <= offset && offset < end);
  }

  private switchesIn(file: number, text: CodeText): Switch[] {
    return cached(this.switches, file, () => text.statementsIn(this.rangeOf(file, text)).switches);
  }

  /** A constructor's initializers come before the region of its body, so that may not be the first. */
  private rangeOf(file: number, text: CodeText): Range {
    const range = { start: Infinity, end: 0 };
    for (const region of this.fn.regions) {
      if (region.file !== file || region.kind !== CODE) continue;
      range.start = Math.min(range.start, text.offsetOf(region.line, region.column));
      range.end = Math.max(range.end, text.offsetOf(region.endLine, region.endColumn));
    }
    return { start: Math.min(range.start, range.end), end: range.end };
  }

  private addSides(
    branch: Region,
    { file, line }: Region,
    whenTrue: Outcome | null,
    whenFalse: Outcome | null,
  ): void {
    this.addWay(branch, file, line, whenTrue, true);
    this.addWay(branch, file, line, whenFalse, false);
  }

  private addWay(region: Region, file: number, line: number, outcome: Outcome | null, side: boolean): void {
    const wasReached = region.count > 0 || region.falseCount > 0;
    const count = side ? region.count : region.falseCount;
    this.ways.push({ path: this.fn.paths[file], line, outcome, count, wasReached, region });
  }
}

export function isEmpty({ line, column, endLine, endColumn }: Span): boolean {
  return line === endLine && column === endColumn;
}

function isLabel(text: CodeText, start: number): boolean {
  return text.isWordAt(start, "case") || text.isWordAt(start, "default");
}

/** False for nearly every term, so that few functions are searched for a `switch`: it follows `switch (`, or a `;` in there. */
function mayBeSubject({ bytes }: CodeText, start: number): boolean {
  let at = start - 1;
  while (at > 0 && (bytes[at] <= 32 || bytes[at] === code.OPEN_PAREN || bytes[at] === 92)) at--;
  if (bytes[at] === code.SEMICOLON) return bytes.subarray(Math.max(0, at - 200), at).includes("switch");
  return bytes[at] === 104 && bytes.toString("latin1", at - 5, at + 1) === "switch";
}
