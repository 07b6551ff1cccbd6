// Turns the branch regions of one function into the outcomes that were written, with the spans that the same text gets
// under GCC. So the two builds join, and read alike. Rust's text is not read, and its branches stay as the map has
// them.
import { append, cached } from "../../base/lists.js";
import { construct, type Witness } from "../../branches/witness.js";
import type { Outcome, Span } from "../../coverage/model.js";
import { CODE, encloses, isBranch, isEmpty, NEVER_FALSE, type Region } from "../../llvm/regions.js";
import type { Extent } from "../../source/c/token.js";
import { isRust } from "../../source/languages.js";
import { waysOfHandlers } from "./handlers.js";
import { outcomeAt, plainWays, spanOf, type Way, wayOf } from "./items.js";
import { type LibraryTest, FunctionMacros } from "./macros.js";
import { type Places, startOf } from "./places.js";
import { Switches } from "./switches.js";
import type { CodeText } from "./text.js";

/** A macro's call in the function's own text, and the branches that come from it. */
interface MacroCall {
  /** Its expansion, or for a system header's macro an empty region. */
  place: Region;
  branches: Region[];
}

const SECOND_TEST = construct("a condition's temporaries");

export class WrittenOutcomes {
  readonly ways: Way[] = [];
  /** The span that the branch of each written term has in the report. */
  readonly terms = new Map<Region, Span>();
  /** The calls of assertions and of libraries' macros in the function's own text, under each line that they reach. */
  private readonly foreignCalls = new Map<number, { file: number; range: Extent }[]>();
  private readonly switches: Switches;
  private readonly macros: FunctionMacros;

  constructor(
    readonly places: Places,
    isLibrary: LibraryTest,
  ) {
    this.switches = new Switches(places);
    this.macros = new FunctionMacros(places, isLibrary);
    const { paths, regions } = places.fn;
    const branches = regions.filter(isBranch);
    if (!isRust(paths[0])) this.read(branches);
    else
      for (const branch of branches) {
        this.ways.push(...plainWays(paths[branch.file], branch, branch.line));
        this.terms.set(branch, spanOf(branch));
      }
  }

  /** Cuts off the part of a region that lies within the call of an assertion, such as the arm in which that fails. */
  withoutForeignCall(region: Region): Region {
    const calls = region.kind === CODE ? this.foreignCalls.get(region.line) : undefined;
    const text = calls && region !== this.places.fn.regions[0] ? this.places.textOf(region.file) : undefined;
    if (!text) return region;
    const { start, end } = text.rangeOf(region);
    // One that starts with the call may be an arm around it.
    const call = calls!.find(
      ({ file, range }) => file === region.file && range.start < start && start < range.end,
    );
    return call ? { ...region, ...text.spanOf({ start: Math.min(end, call.range.end), end }) } : region;
  }

  private read(all: readonly Region[]): void {
    const { places, switches } = this;
    // From clang 20 a constant says only which side is never taken, and the false side of a label may say the same.
    const branches = all.filter(
      (branch) => branch.never === 0 || (branch.never === NEVER_FALSE && switches.isLabelOrDefault(branch)),
    );
    const calls = new Map<string, MacroCall>();
    for (const branch of branches) {
      const place = places.placeOf(branch);
      if (place !== branch || isEmpty(branch)) {
        const call = cached(calls, startOf(place), (): MacroCall => ({ place, branches: [] }));
        if (place !== branch) call.place = place;
        call.branches.push(branch);
      } else if (this.repeatsTerms(branch, branches)) this.addSides(branch, branch, null, null, SECOND_TEST);
      else this.addWritten(branch, branch);
    }
    for (const call of calls.values()) this.addCall(call);
    switches.countDefaults(branches);
    for (const way of waysOfHandlers(places)) this.ways.push(way);
  }

  /**
   * Whether a branch only repeats those of its terms. Where a condition of several terms has temporaries, clang counts
   * the whole of it too. A condition with an overloaded `&&` has no branches within it, and stays.
   */
  private repeatsTerms(branch: Region, all: readonly Region[]): boolean {
    const text = this.places.textOf(branch.file);
    if (!text?.hasTerms(text.rangeOf(branch))) return false;
    const isWithin = (place: Region): boolean =>
      place !== branch && place.file === branch.file && encloses(branch, place);
    return all.filter((other) => isWithin(this.places.placeOf(other))).length > 1;
  }

  /** `place` is in the function's own text: the branch itself, or the name of a macro that is the whole term. */
  private addWritten(branch: Region, place: Region): void {
    const { places, switches } = this;
    const text = places.textOf(place.file);
    if (!text) return this.addSides(branch, place, null, null);
    const start = text.offsetOf(place.line, place.column);
    const end = isEmpty(place) ? text.wordAt(start).end : text.offsetOf(place.endLine, place.endColumn);
    if (text.isLabel(start)) {
      const way = switches.labelAt(branch, text, { start, end });
      if (way) this.ways.push(way);
      return;
    }
    const range = text.term({ start, end });
    // On the first line, clang's columns count a byte-order mark.
    const isAsMapped = range.start === start && range.end === end && !isEmpty(place) && place.line > 1;
    const span = isAsMapped ? place : text.spanOf(range);
    const host = switches.withSubject(place.file, text, range);
    if (!host) return this.addTerm(branch, place, span);
    this.ways.push(
      switches.asUnwrittenDefault(
        wayOf(places.fn.paths[place.file], host.line, outcomeAt("default", span), branch, true),
      ),
    );
  }

  private addTerm(branch: Region, place: Region, span: Span): void {
    if (branch.mcdc) this.terms.set(branch, spanOf(span));
    this.addSides(branch, place, outcomeAt("true", span), outcomeAt("false", span));
  }

  private addCall({ place, branches }: MacroCall): void {
    const { switches, macros } = this;
    const text = this.places.textOf(place.file);
    if (!text) return branches.forEach((branch) => this.addSides(branch, place, null, null));
    const name = text.wordAt(text.offsetOf(place.line, place.column));
    const range = { start: name.start, end: text.endOfCall(name.end) };
    // The terms of an argument are a run of branches with one span.
    const byPlace = new Map<string, Region[]>();
    for (const branch of branches) append(byPlace, `${startOf(branch)} ${branch.endColumn}`, branch);
    const runs = [...byPlace.values()];
    const isTerm = text.isTerm(range) || switches.withSubject(place.file, text, range) !== undefined;
    const isWhole = (branch: Region): boolean =>
      isEmpty(branch)
        ? isTerm && runs.length === 1
        : macros.isAllOf(place, branch) && !switches.isLabelOrDefault(branch);
    const whole = runs.find((run) => run.length === 1 && isWhole(run[0]));
    // Where a macro is a term and no branch stands for it, its tests are the project's decision, whoever wrote them.
    const witnesses = runs.map((run) =>
      run === whole || (isTerm && !whole) ? undefined : macros.witnessOf(run),
    );
    const foreign = runs.filter((_, i) => witnesses[i]);
    const choices = foreign.length > 0 ? macros.choicesAmong(foreign, text, range) : undefined;
    if (witnesses.some((witness) => witness && "name" in witness && witness.name === text.textOf(name)))
      for (let { line } = place; line <= text.lineOf(range.end - 1); line++)
        append(this.foreignCalls, line, { file: place.file, range });
    runs.forEach((run, at) => {
      const terms = run.length > 1 && !witnesses[at] ? text.termsOfArgument(name.end) : [];
      run.forEach((branch, i) => {
        if (run === whole) this.addWritten(branch, place);
        else if (terms.length === run.length) this.addTerm(branch, place, text.spanOf(terms[i]));
        else this.addOfMacro(branch, place, text, range, choices?.has(branch) ? undefined : witnesses[at]);
      });
    });
  }

  private addOfMacro(
    branch: Region,
    place: Region,
    text: CodeText,
    call: Extent,
    witness: Witness | undefined,
  ): void {
    const { places, switches } = this;
    const outcome = outcomeAt("macro", text.spanOf(call));
    const definition = isEmpty(branch) ? undefined : places.textOf(branch.file);
    if (!definition) return this.addSides(branch, place, outcome, outcome, witness);
    const condition = this.macros.spell(branch, definition);
    const side = (when: boolean): Outcome => ({ ...outcome, condition, when });
    if (!switches.isLabelOrDefault(branch))
      return this.addSides(branch, place, side(true), side(false), witness);
    const { start } = definition.rangeOf(branch);
    const isLabel = definition.isLabel(start);
    // A macro may be only a label of the function's own switch.
    const host =
      isLabel && !switches.around(branch.file, definition, start)
        ? switches.around(place.file, text, call.start)
        : undefined;
    const label = { ...outcome, condition: isLabel ? condition : "default" };
    const way = { ...wayOf(places.fn.paths[place.file], (host ?? place).line, label, branch, true), witness };
    this.ways.push(isLabel ? way : switches.asUnwrittenDefault(way));
  }

  private addSides(
    branch: Region,
    { file, line }: Region,
    whenTrue: Outcome | null,
    whenFalse: Outcome | null,
    witness?: Witness,
  ): void {
    const path = this.places.fn.paths[file];
    const first = wayOf(path, line, whenTrue, branch, true);
    const second = wayOf(path, line, whenFalse, branch, false);
    first.witness = second.witness = witness;
    this.ways.push(first, second);
  }
}
