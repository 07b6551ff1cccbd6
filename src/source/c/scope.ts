// The macros that one source sees, and the arms of `#if` that were taken in it: yes, no or unknown.
//
// A preprocessor goes through every directive of every header for each unit, which would take longer than all the rest
// of a report. Here only the includes are followed. That puts the unit's files in one order, as if they were one text,
// and a name is looked up when it is met: backwards from its position, with only the `#if`s around its definitions
// being worked out.
import { countBelow, countWhile } from "../../base/lists.js";
import type { SourceText } from "../store.js";
import type { Arm, Define, Directives, Include } from "./directives.js";
import { expand } from "./expand.js";
import type { Headers, TopFile } from "./headers.js";
import { both, opposite, type Truth, truthOfTest } from "./if-value.js";
import { Lexer } from "./lexer.js";
import { MAX_DEFINITIONS, MAX_DIRECTIVES, MAX_NESTING, MAX_TOKENS } from "./limits.js";
import { isSameMacro, type Macro, readMacro } from "./macro.js";
import { textOf, type Token, unlessUnreadable, writtenToken } from "./token.js";
import { type HeaderName, type Unit, UNKNOWN_VALUE } from "./unit.js";
import * as code from "./vocabulary.js";

/** What a name may stand for at some position. */
export interface Meaning {
  /** The definitions that may be in force, no two alike, the latest first. */
  macros: readonly Macro[];
  /** Whether it is certain to be one of those or, where there are none, to be no macro. */
  isSure: boolean;
}

/**
 * A `quick` scope holds the project's macros, and a `thorough` one those of libraries too. A `likely` one is a guess,
 * in which a name is no macro unless the project or the flags define it.
 */
export type ScopeKind = "quick" | "thorough" | "likely";

const UNKNOWN: Meaning = { macros: [], isSure: false };

/** What the compiler, or a header of its own, may define. Those headers are not looked for. */
const COMPILERS_NAME =
  /^(?:_|va_|(?:FLT|L?DBL)_|(?:linux|unix|i386|NULL|bool|offsetof|\w+_(?:MAX|MIN|BIT))$)/;
const COMPILERS_HEADER =
  /^(?:[^.]+|(?:std\w+|float|limits|iso646|omp|cxxabi|unwind|cpuid|arm_\w+|\w*intrin)\.h)$/;

/** Reading `#if`s that depend on one another stops at this depth, well before the stack is full. */
const DEEPEST_QUESTION = 24;

/** One inclusion of a file. */
interface Visit {
  file: Directives;
  isLibrary: boolean;
  /** The previous inclusion of the same file in this unit. */
  earlier: Visit | undefined;
  /** Whether it is certain to happen. If not, it still has happened wherever one of its `causes` was reached. */
  isSure: boolean;
  causes: Cause[];
  /** The offsets of those of its includes that brought text into the unit, ascending. */
  insertions: number[];
  /**
   * By how many of those lie before an offset in the file: what must be added to it to get its position in the unit.
   */
  shifts: number[];
  /** The offset of the include that is being followed, or Infinity once all have been. */
  followedTo: number;
  arms: Map<Arm, ArmState> | undefined;
}

interface ArmState {
  /** Whether it is the arm of its `#if` that is taken. */
  isTaken: Truth;
  /** Whether it or an earlier arm is. */
  isSettled: Truth;
}

/** The place of an `#include`. */
interface Cause {
  includer: Visit;
  arm: Arm | undefined;
}

/** A `#define` or an `#undef`, at its position in the unit. */
interface Event {
  define: Define;
  visit: Visit;
  position: number;
}

/** Offsets in the source between which no name changes its meaning. */
interface Stretch {
  start: number;
  end: number;
  /** By the code of a name. */
  meanings: Map<number, Meaning>;
}

export class Scope {
  /** The directives of the source. */
  readonly file: Directives;
  private readonly vocabulary: code.Vocabulary;
  /** The latest inclusion of each file. */
  private readonly visits = new Map<Directives, Visit>();
  private readonly topFiles: TopFile[] = [];
  private readonly visitsOfSource: Visit[] = [];
  /**
   * The `#define`s and `#undef`s of each name that was asked about. Undefined until all includes have been followed.
   */
  private histories: Map<number, Event[]> | undefined = undefined;
  /** Below 0 once a header has been passed over for a limit, after which nothing is certain. */
  private directivesLeft = MAX_DIRECTIVES;
  /** How many `#if`s are being worked out, each for the sake of the one before. */
  private questions = 0;
  /** Whether every definition has been seen, so that a name without one is no macro. */
  private isComplete: boolean;
  /** The stretch between two directives of the source that was asked about last. */
  private stretch: Stretch = { start: 0, end: 0, meanings: new Map() };

  constructor(
    private readonly source: SourceText,
    private readonly unit: Unit,
    private readonly headers: Headers,
    private readonly kind: ScopeKind,
  ) {
    this.vocabulary = headers.store.vocabulary;
    this.isComplete = unit.knowsFlags && kind === "thorough";
    let end = this.start(headers.prelude(kind === "likely" ? unit.prelude + unit.guesses : unit.prelude), 0);
    const main = unit.path === source.path ? undefined : headers.store.get(unit.path);
    if (main) end = this.start(headers.topFile(main.path, main.bytes), end);
    // A source that is not the unit, and is not found among its includes, is taken to come last.
    this.isComplete &&= unit.path === source.path || this.visitsOfSource.length > 0;
    if (this.visitsOfSource.length === 0) this.start(headers.topFile(source.path, source.bytes), end);
    this.file = this.visitsOfSource[0].file;
    this.histories = new Map();
  }

  /** A quick test, which is false for nearly every word. */
  mayBeMacro(name: number): boolean {
    // `true` and `false` are also the codes of 1 and 0.
    return this.headers.isEverDefined(name) && name !== code.WORD.true && name !== code.WORD.false;
  }

  /** What a name means at an offset in the source. It gives the same object until the next directive. */
  meaningAt(name: number, offset: number): Meaning {
    if (offset < this.stretch.start || offset >= this.stretch.end) {
      const { starts } = this.file;
      const next = countBelow(starts, offset + 1);
      this.stretch = {
        start: next > 0 ? starts[next - 1] : 0,
        end: starts.at(next) ?? Infinity,
        meanings: new Map(),
      };
    }
    const { meanings } = this.stretch;
    let meaning = meanings.get(name);
    if (!meaning) meanings.set(name, (meaning = this.meaningInEachVisit(name, offset)));
    return meaning;
  }

  /** A source that its unit includes several times may give a name several meanings. */
  private meaningInEachVisit(name: number, offset: number): Meaning {
    const { visitsOfSource: visits } = this;
    if (visits.length === 1) return this.meaningOf(name, visits[0], offset);
    const all = visits.slice(0, MAX_DEFINITIONS).map((visit) => this.meaningOf(name, visit, offset));
    const macros: Macro[] = [];
    for (const meaning of all) for (const macro of meaning.macros) addIfNew(macros, macro);
    const isSure =
      all.length === visits.length &&
      all.every((each) => each.isSure && each.macros.length === macros.length);
    return { macros, isSure };
  }

  /** The latest definitions of a name in the unit, in whatever arms. */
  definitionsOf(name: number): Macro[] {
    if (!this.mayBeMacro(name)) return [];
    const events = this.historyOf(name).slice(-MAX_DEFINITIONS);
    return events.filter(({ define }) => define.kind === "define").map((event) => this.macroOf(event));
  }

  private macroOf({ define, visit }: Event): Macro {
    return (define.macro ??= readMacro(define, visit.file, visit.isLibrary, this.vocabulary));
  }

  /** Whether an arm of the source is the one of its `#if` that is taken. */
  isTaken(arm: Arm): Truth {
    const [first, ...others] = this.visitsOfSource
      .slice(0, MAX_DEFINITIONS)
      .map((visit) => this.takes(visit, arm));
    return this.visitsOfSource.length <= MAX_DEFINITIONS && others.every((other) => other === first)
      ? first
      : undefined;
  }

  /** Reads a file that nothing includes, from a position on. Gives the position after it. */
  private start(top: TopFile, position: number): number {
    this.topFiles.push(top);
    const visit = this.newVisit(top.file, false, position);
    visit.isSure = true;
    return this.enter(visit, 0);
  }

  private newVisit(file: Directives, isLibrary: boolean, position: number): Visit {
    const visit: Visit = {
      file,
      isLibrary,
      earlier: this.visits.get(file),
      isSure: false,
      causes: [],
      insertions: [],
      shifts: [position],
      followedTo: 0,
      arms: undefined,
    };
    this.visits.set(file, visit);
    if (file.path === this.source.path) this.visitsOfSource.push(visit);
    return visit;
  }

  /** Follows the includes of a file, and gives the position after it. */
  private enter(visit: Visit, depth: number): number {
    const { file, insertions, shifts } = visit;
    let shift = shifts[0];
    for (const include of file.includes) {
      const position = shift + (visit.followedTo = include.offset);
      const inserted = this.follow(include, visit, position, depth) - position;
      if (inserted === 0) continue;
      insertions.push(include.offset);
      shifts.push((shift += inserted));
    }
    visit.followedTo = Infinity;
    return shift + file.bytes.length + 1;
  }

  /** Enters the headers that one `#include` brings at a position, and gives the position after them. */
  private follow(written: Include, includer: Visit, position: number, depth: number): number {
    const { unit } = this;
    const isThorough = this.kind === "thorough";
    const include = written.name === "" ? this.withName(written, includer) : written;
    const found = include ? unit.find(include, includer.file.path, isThorough) : [];
    if (found.length === 0 && !this.isComplete) return position;
    const isReached = this.reaches(includer, written.arm);
    if (isReached === false) return position;
    const isSure = isReached === true && includer.isSure;
    if (found.length === 0 && !mayBeMissing(include, isSure)) this.isComplete = false;
    for (const header of found) {
      if (header.isLibrary && !isThorough) continue;
      const file = this.headers.get(header);
      const earlier = file?.isReadOnce ? this.visits.get(file) : undefined;
      if (file && !earlier) this.directivesLeft -= depth < MAX_NESTING ? file.starts.length + 1 : Infinity;
      if (!file || this.directivesLeft < 0) {
        this.isComplete = false;
        continue;
      }
      const visit = earlier ?? this.newVisit(file, header.isLibrary, position);
      visit.isSure ||= isSure && header.isSure;
      // Beside the first `#include` of a header, only one in the source itself can show that it was read. One that a
      // header reaches while it is still being read shows nothing.
      const isTelling =
        !earlier ||
        (includer.file.path === this.source.path &&
          earlier.causes.length < 2 &&
          earlier.followedTo === Infinity);
      if (!visit.isSure && header.isSure && isTelling) visit.causes.push({ includer, arm: written.arm });
      if (!earlier) position = this.enter(visit, depth + 1);
    }
    return position;
  }

  /** Whether a file is certain to have been read, given that the compiler got to the position `seen`. */
  private wasRead(visit: Visit, seen: number): boolean {
    if (visit.isSure || seen < positionOf(visit, visit.file.bytes.length)) return true;
    return visit.causes.some(
      ({ includer, arm }) => this.reaches(includer, arm, seen) === true && this.wasRead(includer, seen),
    );
  }

  /** An `#include` whose name a macro gives. */
  private withName({ offset, isNext }: Include, visit: Visit): HeaderName | undefined {
    const tokens =
      unlessUnreadable(() => this.expanded(this.restOfDirective(visit, offset), visit, offset)) ?? [];
    const text = tokens.map((token) => textOf(token, visit.file.bytes)).join("");
    if (!/^(?:".+"|<.+>)$/.test(text)) return undefined;
    const name = Buffer.from(text.slice(1, -1), "latin1").toString();
    return { name, isQuoted: text.startsWith('"'), isNext, lookup: undefined };
  }

  /**
   * Goes back through the history of a name from an offset in a file, until a directive is certain to have been
   * reached.
   */
  private meaningOf(name: number, visit: Visit, offset: number): Meaning {
    const events = this.historyOf(name);
    const position = positionOf(visit, offset);
    const macros: Macro[] = [];
    let mayBeUndefined = false;
    let isRestored = false;
    const end = countWhile(events.length, (i) => events[i].position < position);
    for (let at = end - 1; at >= 0; at--) {
      const { define, visit: definer } = events[at];
      if (at < end - MAX_DEFINITIONS) return { macros, isSure: false };
      let happened = this.reaches(definer, define.arm, position);
      if (happened === true && !this.wasRead(definer, position)) happened = undefined;
      if (happened === false) continue;
      if (define.kind === "define") addIfNew(macros, this.macroOf(events[at]));
      mayBeUndefined ||= define.kind === "undef";
      isRestored ||= define.kind === "restore";
      if (happened && !isRestored && this.directivesLeft >= 0)
        return { macros, isSure: !mayBeUndefined || macros.length === 0 };
    }
    if (macros.length > 0) return { macros, isSure: false };
    return this.isUndefinedByDefault(name) ? { macros, isSure: true } : UNKNOWN;
  }

  /** Whether a name is no macro where no definition has been seen. */
  private isUndefinedByDefault(name: number): boolean {
    const text = this.vocabulary.textOf(name);
    if (this.kind === "likely") return text !== UNKNOWN_VALUE;
    if (!this.unit.knowsFlags || this.directivesLeft < 0 || COMPILERS_NAME.test(text)) return false;
    if (this.isComplete) return true;
    // Libraries have not been read. They leave alone what is the build's to set, and a name that the project defines
    // somewhere.
    return (
      this.kind === "quick" && (text === "NDEBUG" || text === "DEBUG" || this.historyOf(name).length > 0)
    );
  }

  /** The `#define`s and `#undef`s of a name, in the order of the unit, as far as its includes have been followed. */
  private historyOf(name: number): readonly Event[] {
    const known = this.histories?.get(name);
    if (known || !this.mayBeMacro(name)) return known ?? [];
    const events: Event[] = [];
    for (const { latestDefines } of this.topFiles) this.addEvents(latestDefines.get(name), events);
    this.addEvents(this.headers.latestDefine(name), events);
    // Both positions may be Infinity.
    if (events.length > 1) events.reverse().sort((a, b) => a.position - b.position || 0);
    this.histories?.set(name, events);
    return events;
  }

  /** Adds an event for each time that this unit met `latest`, or a directive that it is linked to. */
  private addEvents(latest: Define | undefined, events: Event[]): void {
    for (let define = latest; define; define = define.earlier)
      for (let visit = this.visits.get(define.file); visit; visit = visit.earlier)
        events.push({ define, visit, position: positionOf(visit, define.offset) });
  }

  /** Whether an arm and those around it are taken, given that the compiler got to the position `seen`, if any. */
  private reaches(visit: Visit, innermost: Arm | undefined, seen = -1): Truth {
    let truth: Truth = true;
    for (let arm = innermost, depth = 0; arm && truth !== false; arm = arm.outer) {
      if (++depth > MAX_NESTING) return undefined;
      if (seen >= 0 && seen < positionOf(visit, arm.end))
        return seen >= positionOf(visit, arm.start) ? truth : undefined;
      let last = arm;
      for (let steps = 0; seen >= 0 && last.next && steps < MAX_DEFINITIONS; steps++) last = last.next;
      truth =
        last !== arm && seen < positionOf(visit, last.end) ? false : both(truth, this.takes(visit, arm));
    }
    return truth;
  }

  /** Whether an arm is the one of its `#if` that is taken, whatever the arms around it are. */
  private takes(visit: Visit, arm: Arm): Truth {
    if (isGuardOfFile(arm, visit.file)) return true;
    const known = (visit.arms ??= new Map<Arm, ArmState>());
    let first = arm;
    while (!known.has(first) && first.previous) first = first.previous;
    let state = known.get(first);
    for (let next = state ? first.next : first; !known.has(arm); next = next!.next) {
      const isOpen = state ? opposite(state.isSettled) : true;
      const holds = isOpen === false ? false : this.holds(visit, next!);
      state = { isTaken: both(isOpen, holds), isSettled: opposite(both(isOpen, opposite(holds))) };
      known.set(next!, state);
    }
    return known.get(arm)!.isTaken;
  }

  /** The value of an arm's own test. */
  private holds(visit: Visit, arm: Arm): Truth {
    if (arm.kind === "else" || isGuardOfFile(arm, visit.file)) return true;
    if (this.questions >= DEEPEST_QUESTION) return undefined;
    this.questions++;
    const truth = unlessUnreadable(() => this.evaluate(visit, arm));
    this.questions--;
    return truth ?? (arm.isGuard || undefined);
  }

  private evaluate(visit: Visit, arm: Arm): Truth {
    const { kind, test } = arm;
    const tokens = (arm.tokens ??= this.restOfDirective(visit, test));
    const isDefined = (name: number): Truth => {
      const { macros, isSure } = code.isWord(name) ? this.meaningOf(name, visit, test) : UNKNOWN;
      return isSure ? macros.length > 0 : undefined;
    };
    if (kind === "if") return truthOfTest(this.expanded(tokens, visit, test), visit.file.bytes, isDefined);
    const truth = tokens.length > 0 ? isDefined(tokens[0].code) : undefined;
    return kind === "ifdef" ? truth : opposite(truth);
  }

  /** The tokens of a directive from an offset on. None if they are too many. */
  private restOfDirective({ file }: Visit, offset: number): Token[] {
    const lexer = new Lexer(file.bytes, this.vocabulary);
    const tokens: Token[] = [];
    lexer.seekInDirective(offset);
    for (let token; (token = lexer.next()) !== code.END_OF_DIRECTIVE;)
      if (tokens.push(writtenToken(lexer, token)) > MAX_TOKENS) return [];
    return tokens;
  }

  /** The tokens of the directive at an offset, with those macros expanded that are certain there. */
  private expanded(tokens: readonly Token[], visit: Visit, offset: number): readonly Token[] {
    const { bytes } = visit.file;
    const macroFor = ({ code: name }: Token): Macro | undefined => {
      const { macros, isSure } = this.meaningOf(name, visit, offset);
      return isSure && macros.length === 1 ? macros[0] : undefined;
    };
    return expand(
      tokens,
      bytes,
      { mayBeMacro: (name) => this.mayBeMacro(name), macroFor },
      this.vocabulary,
      true,
    );
  }
}

/** Nobody defines the name of a file's guard beforehand, so its arm is always taken. */
function isGuardOfFile(arm: Arm, file: Directives): boolean {
  return arm.isGuard && file.isReadOnce && arm === file.arms[0];
}

/** The position in the unit of an offset in a file. Infinity for one after an include that is still being followed. */
function positionOf({ insertions, shifts, followedTo }: Visit, offset: number): number {
  return offset > followedTo ? Infinity : shifts[countBelow(insertions, offset)] + offset;
}

/** Whether a header that is not found leaves nothing unseen: it is the compiler's, or for another system. */
function mayBeMissing(include: HeaderName | undefined, isReached: boolean): boolean {
  return (
    include !== undefined &&
    !include.isQuoted &&
    (!isReached || include.isNext || COMPILERS_HEADER.test(include.name))
  );
}

function addIfNew(macros: Macro[], macro: Macro): void {
  if (!macros.some((other) => other === macro || isSameMacro(other, macro))) macros.push(macro);
}
