// Turns the branch regions of one function into the outcomes that were written, with the spans that the same text gets under
// GCC. So the two builds join, and read alike.
//
// In C and C++, clang's regions differ from those outcomes in three ways. Each label of a switch is a branch with two sides.
// A branch in a macro lies in the macro's definition. And one in a system header's macro lies at the macro's call, with no
// width. Rust's text is not read.
import { append, cached } from "../../base/lists.js";
import { construct, type Witness } from "../../branches/witness.js";
import type { Outcome, Span } from "../../coverage/model.js";
import {
  CODE,
  type CountedFunction,
  encloses,
  expansionsOf,
  GAP,
  isBranch,
  isEmpty,
  NEVER_FALSE,
  type Region,
} from "../../llvm/regions.js";
import { withoutSplices } from "../../source/c/lexer.js";
import * as code from "../../source/c/vocabulary.js";
import { outcomeAt, plainWays, spanOf, type Way, wayOf } from "./items.js";
import { haveSameSpan } from "./lines.js";
import { assertionWithin, type MacroWitnesses } from "./macros.js";
import { type CodeText, isRust, type Range, type Switch } from "./text.js";

/** A macro's call in the function's own text, and the branches that come from it. */
interface Call {
  /** Its expansion, or for a system header's macro an empty region. */
  place: Region;
  branches: Region[];
}

/** A longer condition within a macro is cut, as it is under GCC. */
const LONGEST_CONDITION = 200;
const SECOND_TEST = construct("a condition's temporaries");

export class WrittenFunction {
  readonly ways: Way[] = [];
  /** The span that the branch of each written term has in the report. */
  readonly terms = new Map<Region, Span>();
  /** The calls in its own text whose tests do not count. */
  private readonly foreignCalls: { file: number; range: Range }[] = [];
  private readonly expansions: (Region | undefined)[];
  /** By file id, its first region that has a count, which spans all of it. */
  private readonly wholes: (Region | undefined)[] = [];
  private readonly switches: (Switch[] | undefined)[] = [];
  private readonly unwrittenDefaults: Way[] = [];
  /** The latest label, which the next may share its code with. */
  private latestLabel: { way: Way; file: number; start: number; next: number } | undefined;

  /** `textAt` gives nothing for a source that is missing, or is no longer what was compiled. */
  constructor(
    private readonly fn: CountedFunction,
    private readonly textAt: (path: string) => CodeText | undefined,
    private readonly witnesses: MacroWitnesses,
  ) {
    this.expansions = expansionsOf(fn.regions);
    if (this.expansions.length > 0)
      for (const region of fn.regions) if (region.kind <= GAP) this.wholes[region.file] ??= region;
    const branches = fn.regions.filter(isBranch);
    if (!isRust(fn.paths[0])) this.read(branches);
    else
      for (const branch of branches) {
        this.ways.push(...plainWays(fn.paths[branch.file], branch, branch.line));
        this.terms.set(branch, spanOf(branch));
      }
  }

  /** Whether a file id is the function's own text or that of an `#include` in it. No macro's body starts a file. */
  isOwn(file: number): boolean {
    for (let expansion = this.expansions[file]; expansion; expansion = this.expansions[expansion.file]) {
      const whole = this.wholes[expansion.expands];
      if (whole?.line !== 1 || whole.column !== 1) return false;
    }
    return true;
  }

  /** Where a region is in the function's own text: itself, or the name of the outermost macro that holds it. */
  placeOf(region: Region): Region {
    while (!this.isOwn(region.file)) region = this.expansions[region.file]!;
    return region;
  }

  /** A region that an assertion opens, such as that of its failure, is the project's only from the end of the call. */
  withoutForeignCall(region: Region): Region {
    if (this.foreignCalls.length === 0 || region.kind !== CODE || region === this.fn.regions[0])
      return region;
    const text = this.textOf(region.file);
    if (!text) return region;
    const { start, end } = text.rangeOf(region);
    // One that starts with the call may be an arm around it.
    const call = this.foreignCalls.find(
      ({ file, range }) => file === region.file && range.start < start && start < range.end,
    );
    return call ? { ...region, ...text.spanOf({ start: Math.min(end, call.range.end), end }) } : region;
  }

  private read(all: readonly Region[]): void {
    // From clang 20 a constant says only which side is never taken, and the false side of a label may say the same.
    const branches = all.filter(
      (branch) => branch.never === 0 || (branch.never === NEVER_FALSE && this.isOfSwitch(branch)),
    );
    let calls: Map<string, Call> | undefined;
    branches.forEach((branch, i) => {
      const place = this.placeOf(branch);
      if (place !== branch || isEmpty(branch)) {
        const call = cached(
          (calls ??= new Map()),
          `${place.file} ${place.line} ${place.column}`,
          (): Call => ({ place, branches: [] }),
        );
        if (place !== branch) call.place = place;
        call.branches.push(branch);
      } else if (this.repeatsTerms(branch, branches[i - 1], branches[i + 1]))
        this.addSides(branch, branch, null, null, SECOND_TEST);
      else this.addWritten(branch, branch);
    });
    for (const call of calls?.values() ?? []) this.addCall(call);
    if (this.unwrittenDefaults.length > 0) this.countDefaults(branches);
    this.addHandlers();
  }

  private textOf(file: number): CodeText | undefined {
    return this.textAt(this.fn.paths[file]);
  }

  /** Where a condition of several terms has temporaries, clang counts the whole of it too. */
  private repeatsTerms(branch: Region, ...neighbours: (Region | undefined)[]): boolean {
    const mayHoldTerms =
      neighbours.some((other) => other?.file === branch.file && encloses(branch, other)) ||
      this.expansions.some((other) => other?.file === branch.file && encloses(branch, other));
    const text = mayHoldTerms ? this.textOf(branch.file) : undefined;
    return text !== undefined && text.hasTerms(text.term(text.rangeOf(branch)));
  }

  /** `place` is in the function's own text: the branch itself, or the name of a macro that is the whole term. */
  private addWritten(branch: Region, place: Region): void {
    const text = this.textOf(place.file);
    if (!text) return this.addSides(branch, place, null, null);
    const start = text.offsetOf(place.line, place.column);
    const end = isEmpty(place) ? text.wordAt(start).end : text.offsetOf(place.endLine, place.endColumn);
    if (text.isLabel(start)) return this.addLabel(branch, place, text, { start, end });
    const range = text.term({ start, end });
    const isAsMapped = range.start === start && range.end === end && !isEmpty(place) && place.line > 1;
    const span = isAsMapped ? place : text.spanOf(range);
    const host = this.switchOn(place.file, text, range);
    if (!host) return this.addTerm(branch, place, span);
    const way = wayOf(this.fn.paths[place.file], host.line, outcomeAt("default", span), branch, true);
    this.ways.push(way);
    this.unwrittenDefaults.push(way);
  }

  private addTerm(branch: Region, place: Region, span: Span): void {
    if (branch.mcdc) this.terms.set(branch, spanOf(span));
    this.addSides(branch, place, outcomeAt("true", span), outcomeAt("false", span));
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
      way.outcome = outcomeAt(
        kind === "default" ? kind : way.outcome!.kind,
        text.spanOf({ start: latest.start, end }),
      );
      way.count += branch.count;
      way.wasReached ||= branch.count > 0;
      latest.next = next;
      return;
    }
    const line = this.switchAround(file, text, start)?.line ?? place.line;
    const way = wayOf(this.fn.paths[file], line, outcomeAt(kind, text.spanOf({ start, end })), branch, true);
    this.ways.push(way);
    this.latestLabel = { way, file, start, next };
  }

  private addCall({ place, branches }: Call): void {
    const text = this.textOf(place.file);
    if (!text) return branches.forEach((branch) => this.addSides(branch, place, null, null));
    const name = text.wordAt(text.offsetOf(place.line, place.column));
    const range = { start: name.start, end: text.endOfCall(name.end) };
    // All of an argument lies at the place of its parameter, so its terms are a run of branches with one span.
    const byPlace = new Map<string, Region[]>();
    for (const branch of branches)
      append(byPlace, `${branch.file} ${branch.line} ${branch.column} ${branch.endColumn}`, branch);
    const runs = [...byPlace.values()];
    const isTerm = text.isTerm(range) || this.switchOn(place.file, text, range) !== undefined;
    const whole = runs.find(
      ([first, second]) =>
        !second && (isEmpty(first) ? isTerm && runs.length === 1 : this.spansAllOf(place, first)),
    )?.[0];
    let choices: number | undefined;
    let isDoubled = false;
    for (const run of runs) {
      // Where a macro is a term and no branch stands for it, its tests are the project's decision, whoever wrote them.
      const witness = run[0] === whole || (isTerm && !whole) ? undefined : this.witnessOf(run);
      const terms = run.length > 1 && !witness ? text.termsOfArgument(name.end) : [];
      if (witness && choices === undefined) {
        const codes = text.tokensIn(range).map((token) => token.code);
        choices = codes.filter((each) => each === code.QUESTION).length;
        // In C, glibc's `assert` first has its argument within `sizeof`, where clang lists branches that never run.
        const once =
          1 + choices + codes.filter((each) => each === code.AND_AND || each === code.OR_OR).length;
        isDoubled = run.length === 2 * once;
        if ("name" in witness && witness.name === text.textOf(name))
          this.foreignCalls.push({ file: place.file, range });
      }
      run.forEach((branch, i) => {
        // A `?:` in an assertion's arguments stays. It is evaluated before the assertion's own tests.
        const isChoice =
          witness &&
          choices! > 0 &&
          !(isDoubled && isInFirstHalf(branch, run)) &&
          this.hasArmsInPlace(branch);
        if (isChoice) choices!--;
        if (branch === whole) this.addWritten(branch, place);
        else if (terms.length === run.length) this.addTerm(branch, place, text.spanOf(terms[i]));
        else this.addOfMacro(branch, place, range, isChoice ? undefined : witness);
      });
    }
  }

  private addOfMacro(branch: Region, place: Region, call: Range, witness: Witness | undefined): void {
    const text = this.textOf(place.file)!;
    const outcome = outcomeAt("macro", text.spanOf(call));
    const definition = isEmpty(branch) ? undefined : this.textOf(branch.file);
    if (!definition) return this.addSides(branch, place, outcome, outcome, witness);
    const range = definition.rangeOf(branch);
    const condition = this.spell(branch, definition);
    if (!this.isOfSwitch(branch))
      return this.addSides(
        branch,
        place,
        { ...outcome, condition, when: true },
        { ...outcome, condition, when: false },
        witness,
      );
    // A macro may be only a label of the function's own switch.
    const isLabel = definition.isLabel(range.start);
    const host =
      isLabel &&
      !this.switchAround(branch.file, definition, range.start) &&
      this.switchAround(place.file, text, call.start);
    const label = { ...outcome, condition: isLabel ? condition : "default" };
    const way = {
      ...wayOf(this.fn.paths[place.file], host ? host.line : place.line, label, branch, true),
      witness,
    };
    this.ways.push(way);
    if (!isLabel) this.unwrittenDefaults.push(way);
  }

  /** The text of a branch in a macro. One that is only a parameter has the text of its argument. */
  private spell(branch: Region, definition: CodeText): string {
    let text = definition;
    let range = text.term(text.rangeOf(branch));
    for (let { file } = branch; !this.isOwn(file);) {
      const [call, whole] = [this.expansions[file]!, this.wholes[file]];
      const position = whole ? text.parameterAt(range, text.rangeOf(whole).start) : -1;
      const caller = position < 0 ? undefined : this.textOf(call.file);
      const argument = caller?.argumentsOf(caller.rangeOf(call).end)[position];
      if (!caller || !argument?.length) break;
      [text, range, file] = [
        caller,
        caller.term({ start: argument[0].start, end: argument.at(-1)!.end }),
        call.file,
      ];
    }
    return withoutSplices(text.textOf(range)).replace(/\s+/g, " ").slice(0, LONGEST_CONDITION).toWellFormed();
  }

  /** Whether a branch is all that the macro called at `place` expands to. */
  private spansAllOf(place: Region, branch: Region): boolean {
    for (let inner = branch; inner !== place; inner = this.expansions[inner.file]!) {
      const whole = this.wholes[inner.file];
      if (whole && haveSameSpan(inner, whole)) continue;
      const text = this.textOf(inner.file);
      if (!whole || !text) return false;
      const [part, all] = [text.term(text.rangeOf(inner)), text.term(text.rangeOf(whole))];
      if (part.start > all.start || part.end < all.end) return false;
    }
    return !this.isOfSwitch(branch);
  }

  /** Of the outermost library's macro that holds a run of branches. */
  private witnessOf(run: readonly Region[]): Witness | undefined {
    const { paths } = this.fn;
    const [first] = run;
    const startsThere = (other?: Region): boolean =>
      other?.file === first.file && other.line === first.line && other.column === first.column;
    const calls = isEmpty(first) ? [this.expansions.find(startsThere) ?? first] : [];
    for (let outer = this.expansions[first.file]; outer; outer = this.expansions[outer.file])
      calls.unshift(outer);
    const call = calls.find((each) =>
      this.witnesses.isLibrary(each === first ? undefined : paths[each.expands]),
    );
    if (!call) return isEmpty(first) ? assertionWithin(this.textsOf(calls.at(-1)!), run.length) : undefined;
    const text = this.textOf(call.file);
    return text && this.witnesses.of(text, text.wordAt(text.offsetOf(call.line, call.column)));
  }

  /** The arguments of a macro's call, its body, and the bodies of the macros that it calls. */
  private textsOf(call: Region): { text: CodeText; range: Range }[] {
    const regions = [call];
    const files = new Set([call.expands]);
    for (const file of files) {
      regions.push(this.wholes[file] ?? call);
      for (const inner of this.expansions) if (inner?.file === file) files.add(inner.expands);
    }
    return regions.flatMap((region) => {
      const text = this.textOf(region.file);
      const range = text?.rangeOf(region);
      return text && range ? { text, range: { start: range.start, end: text.endOfCall(range.end) } } : [];
    });
  }

  /** A `?:` in an argument has its test and both of its arms at the place of the parameter. */
  private hasArmsInPlace(branch: Region): boolean {
    const isThere = (region: Region): boolean =>
      region.kind === CODE && region.file === branch.file && haveSameSpan(region, branch);
    return this.fn.regions.filter(isThere).length >= 3;
  }

  /**
   * The branch of a `default` that is not written has the sum of the labels on its other side. Which side that is changed
   * with clang 20, and the map does not say who wrote it.
   */
  private countDefaults(branches: readonly Region[]): void {
    const placeOf = (region: Region): { text: CodeText; range: Range } | undefined => {
      const text = this.textOf(region.file);
      return text && { text, range: text.rangeOf(region) };
    };
    const hostOf = (
      branch: Region,
      find: (file: number, text: CodeText, range: Range) => Switch | undefined,
    ): Switch | undefined => {
      for (let region: Region | undefined = branch; region; region = this.expansions[region.file]) {
        const place = placeOf(region);
        const host = place && find(region.file, place.text, place.range);
        if (host) return host;
      }
      return undefined;
    };
    const sums = new Map<Switch | undefined, number>();
    for (const branch of branches) {
      const place = placeOf(branch);
      if (!place?.text.isLabel(place.range.start)) continue;
      const host = hostOf(branch, (file, text, { start }) => this.switchAround(file, text, start));
      sums.set(host, (sums.get(host) ?? 0) + branch.count);
    }
    for (const way of this.unwrittenDefaults) {
      const { count, falseCount } = way.region;
      const host = hostOf(way.region, (file, text, { start }) =>
        this.switchesIn(file, text).find(({ subject }) => subject.start <= start && start < subject.end),
      );
      const sum = sums.get(host) ?? 0;
      way.count = falseCount === sum ? count : count === sum ? falseCount : Math.min(count, falseCount);
    }
  }

  /** A handler that has a line to itself shows there when it never ran. Any other is an outcome. */
  private addHandlers(): void {
    const { paths, regions } = this.fn;
    const text = paths[0].endsWith(".c") ? undefined : this.textOf(0);
    const range = text && this.rangeOf(0, text);
    if (!range || !text.bytes.subarray(range.start, range.end).includes("catch")) return;
    const bodies = new Map<number, Region>();
    for (const region of regions)
      if (region.kind === CODE && region.file === 0)
        bodies.set(text.offsetOf(region.line, region.column), region);
    for (const head of text.statementsIn(range).handlers) {
      const { start } = text.tokenAt(head.end);
      const body = bodies.get(start);
      if (!body) continue;
      const inside = text.tokensIn({ start, end: text.offsetOf(body.endLine, body.endColumn) });
      const after = text.lineOf(text.tokenAt(inside.at(-1)?.end ?? start).start);
      const isAlone = (token: Range): boolean =>
        text.lineOf(token.start) > body.line && text.lineOf(token.start) < after;
      if (inside.some((token) => code.isWord(token.code) && isAlone(token))) continue;
      const span = text.spanOf(head);
      this.ways.push({
        ...wayOf(paths[0], span.line, outcomeAt("catch", span), body, true),
        wasReached: regions[0].count > 0,
      });
    }
  }

  private isOfSwitch(branch: Region): boolean {
    const text = isEmpty(branch) ? undefined : this.textOf(branch.file);
    if (!text) return false;
    const range = text.rangeOf(branch);
    return text.isLabel(range.start) || this.switchOn(branch.file, text, text.term(range)) !== undefined;
  }

  /** The switch whose subject is a range. A branch there is the `default` that the switch does not write. */
  private switchOn(file: number, text: CodeText, { start, end }: Range): Switch | undefined {
    if (!text.mayBeSubject(start)) return undefined;
    return this.switchesIn(file, text).find(({ subject }) => {
      const term = subject.start <= start && end <= subject.end && text.term(subject);
      return term && term.start === start && term.end === end;
    });
  }

  private switchAround(file: number, text: CodeText, offset: number): Switch | undefined {
    return this.switchesIn(file, text).findLast(({ subject, end }) => subject.end <= offset && offset < end);
  }

  private switchesIn(file: number, text: CodeText): Switch[] {
    return (this.switches[file] ??= text.statementsIn(this.rangeOf(file, text)).switches);
  }

  /** All the text of a file id. A constructor's initializers come before the region of its body. */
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
    witness?: Witness,
  ): void {
    const path = this.fn.paths[file];
    const [first, second] = [
      wayOf(path, line, whenTrue, branch, true),
      wayOf(path, line, whenFalse, branch, false),
    ];
    first.witness = second.witness = witness;
    this.ways.push(first, second);
  }
}

/** The branches at one place are listed kind by kind. */
function isInFirstHalf(branch: Region, run: readonly Region[]): boolean {
  const peers = run.filter(({ kind }) => kind === branch.kind);
  return peers.indexOf(branch) < peers.length / 2;
}
