// Follows changes to the tests that they concern, in the build as one snapshot has it.
//
// An object that has changed, or is about to, concerns every test whose programs hold it. That narrows to the tests
// that ran a function only with proof: all that changed in the object's files lies within the bodies of functions
// that it counts, and it is not optimized.
import { cached } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import { isCFamily, isCFamilyUnit } from "../../source/languages.js";
import type { BuildState, BuiltObject } from "../project/build.js";
import type { LinkedObject, Snapshot } from "../records/store.js";
import type { ChangeSinceSnapshot, ProjectChanges } from "./changes.js";
import { MacroDefinitions } from "./macros.js";
import type { SourceFunction } from "./source-edit.js";

/** Some of the tests, and why they are needed. The reason completes a message such as "2 tests (a, b): …". */
export type Effect = { reason: string } & (
  | { on: "all"; isOfFile?: true }
  /** The tests whose programs hold the object. */
  | { on: "object"; object: string }
  /** Those of them that ran the function, or may have without leaving a count. */
  | { on: "function"; object: string; path: string; fn: SourceFunction }
);

/** Words in a function's head by which it may run uncounted: while compiling, or as a part of its caller. */
const RUNS_UNCOUNTED = /const(expr|eval)|always_?inline|force_?inline|no_profile_instrument_function/i;
/** The body of such a function decides its type, and so the code of its callers. */
const DEDUCES_TYPE = /\bauto\b(?!.*->)/s;
/** Words in a function's body that act on more than the function. */
const REACHES_OUT = /^(_Pragma|__pragma|__COUNTER__|(__)?(asm|section)(__)?)$/;
const KNOWS_ITS_LINE = /^__LINE__$/;

/** The project as it is now, which each snapshot is compared with. */
export interface PresentState {
  build: BuildState;
  changes: ProjectChanges;
  /** The objects that any test holds, whatever its snapshot, and the sources that those have code from. */
  held: { objects: ReadonlySet<string>; sources: ReadonlySet<string> };
  isIgnored: (path: string) => boolean;
}

/** An object that differs from the snapshot's, or whose files do. */
interface ChangedObject {
  path: string;
  now: BuiltObject | undefined;
  /** Whether its bytes differ already. */
  differs: boolean;
  /** Those of its files that have changed. */
  edited: string[];
}

export class Impact {
  /** The paths of the objects whose bytes differ from the snapshot's. */
  readonly rebuilt = new Set<string>();
  readonly effects: Effect[] = [];
  private readonly files: Map<string, ChangeSinceSnapshot>;
  private readonly changed: ChangedObject[];
  private readonly answers = new Map<object, Map<RegExp, boolean>>();
  private knownMacros?: MacroDefinitions;
  /** The changed files that any object may include. */
  private includable?: string[];

  /** `linked` has, by path, the objects of the tests that were recorded with this snapshot. */
  constructor(
    private readonly present: PresentState,
    private readonly snapshot: Required<Snapshot>,
    private readonly linked: ReadonlyMap<string, LinkedObject>,
  ) {
    this.files = present.changes.since(snapshot);
    const paths = new Set([...Object.keys(snapshot.objects), ...present.build.objects.keys()]);
    this.changed = [...paths].flatMap((path) => this.changeOf(path) ?? []);
    for (const object of this.changed) {
      if (object.differs) this.rebuilt.add(object.path);
      if (linked.has(object.path)) this.addHeld(object);
    }
  }

  /** Adds the changes for which no counts show which tests they concern. Each of those concerns all tests. */
  addUnexplained(): void {
    const { build, changes, held, isIgnored } = this.present;
    const compiled = new Set(held.sources);
    const inHeld = new Set(held.sources);
    for (const { path, inputs = [] } of build.objects.values())
      for (const input of inputs)
        if (this.files.has(input)) (held.objects.has(path) ? inHeld : compiled).add(input);
    for (const [path, { how }] of this.files) {
      if (compiled.has(path) || inHeld.has(path) || isIgnored(path) || changes.isHarmless(path)) continue;
      const reason = `${changes.shown(path)} ${how}, and no counts show which tests use it`;
      this.effects.push({ on: "all", reason, isOfFile: true });
    }
    for (const object of this.changed) {
      const { path, now, edited } = object;
      if (held.objects.has(path) || (edited.length > 0 && edited.every(isIgnored))) continue;
      // A test may compile an object itself.
      if (now && edited.length === 0 && changes.isDuringTests(now.builtAt)) continue;
      // Counts show that no test runs this copy of code that tests do run elsewhere.
      if (now?.isCounted && edited.length > 0 && edited.every((each) => inHeld.has(each))) continue;
      if (object.differs || !this.isSameCode(object))
        this.effects.push({
          on: "all",
          reason: `${this.causeOf(object)}, and ${basename(path)} leaves no counts in any test`,
        });
    }
  }

  private changeOf(path: string): ChangedObject | undefined {
    const { build } = this.present;
    const then = Object.hasOwn(this.snapshot.objects, path) ? this.snapshot.objects[path] : undefined;
    const now = build.objects.get(path);
    if (!now) return { path, now, differs: true, edited: [] };
    const differs = now.digest !== then?.digest;
    const edited = now.inputs?.filter((input) => this.files.has(input)) ?? this.possibleInputsOf(path);
    // An object that was compiled after an edit, and came out the same, shows that the edit changes nothing.
    const mayDiffer = (input: string): boolean =>
      this.files.get(input)!.isBeyondSnapshot ||
      (build.states.statOf(build.store.absolute(input))?.ctimeMs ?? Infinity) >= now.builtAt;
    return differs || now.setup !== then.setup || edited.some(mayDiffer)
      ? { path, now, differs, edited }
      : undefined;
  }

  /** The changed files that an object may be compiled from, where the build does not list them. */
  private possibleInputsOf(object: string): string[] {
    const named = Object.keys(this.linked.get(object)?.functions ?? {}).filter((path) =>
      this.files.has(path),
    );
    // One source may include another. If it took a function from there, its notes would name that source.
    this.includable ??= [...this.files].flatMap(([path, { inBodies }]) =>
      isCFamily(path) && !(isCFamilyUnit(path) && inBodies()) ? [path] : [],
    );
    return named.length > 0 ? [...new Set([...named, ...this.includable])] : this.includable;
  }

  private addHeld(object: ChangedObject): void {
    const effects = this.narrowed(object);
    if (typeof effects !== "string") return void this.effects.push(...effects);
    this.effects.push({ on: "object", object: object.path, reason: `built from it: ${effects}` });
    // The objects that use a Fortran module or an Ada package are known only once they have been compiled.
    if (!object.differs && object.edited.some((path) => !isCFamily(path) && !object.now?.inputs?.length))
      this.effects.push({ on: "all", reason: `${this.causeOf(object)}, and has not been built yet` });
  }

  /** Whether the object's files differ only in comments and spaces, as far as its code can tell. */
  private isSameCode(object: ChangedObject): boolean {
    const functions = this.touchedFunctions(object);
    return typeof functions !== "string" && functions.length === 0;
  }

  /** The effects on single functions that stand for the object's change; or else why it concerns the whole object. */
  private narrowed(object: ChangedObject): Effect[] | string {
    const functions = this.touchedFunctions(object);
    if (typeof functions === "string") return functions;
    const linked = this.linked.get(object.path)!;
    if ((object.differs || functions.length > 0) && this.mayBeOptimized(object.now!, linked))
      return `${this.causeOf(object)}, and its object may be optimized`;
    const effects: Effect[] = [];
    for (const { path, fn, how } of functions) {
      const cause = `${fn.name} (${this.present.changes.shown(path)}:${fn.firstLine}) ${how}`;
      const isHere = (start: number, i: number): boolean =>
        fn.firstLine <= start && start <= fn.bodyLine && (linked.ends?.[path]?.[i] ?? Infinity) >= fn.endLine;
      const isCounted = Object.hasOwn(linked.functions, path) && linked.functions[path].some(isHere);
      if (!isCounted || DEDUCES_TYPE.test(fn.head.text) || this.mayHold(fn.head.words, RUNS_UNCOUNTED))
        return `${cause}, and counts do not show its every use`;
      effects.push({ on: "function", object: object.path, path, fn, reason: `ran it: ${cause}` });
    }
    return effects;
  }

  private mayBeOptimized({ flags }: BuiltObject, { inlined }: LinkedObject): boolean {
    if (inlined === "never") return false;
    return (flags ? flags.optimization !== "0" : inlined !== "no") || this.macros.mayOptimize;
  }

  /** The functions whose code the edits change; or else why other code may have changed too. */
  private touchedFunctions(
    object: ChangedObject,
  ): { path: string; fn: SourceFunction; how: string }[] | string {
    const { shown } = this.present.changes;
    const { now, edited, differs } = object;
    const then = this.snapshot.objects[object.path];
    const isExplained = edited.some((path) => !differs || this.files.get(path)!.isSinceSnapshot);
    if (!now || !then || !isExplained) return this.causeOf({ ...object, edited: [] });
    const touched = [];
    for (const path of edited) {
      const found = this.files.get(path)!.inBodies();
      if (!found)
        return `${this.causeOf({ ...object, edited: [path] })}${isCFamily(path) ? " outside its functions" : ""}`;
      for (const edit of found.edits) {
        if (this.mayHold(edit.movedWords, KNOWS_ITS_LINE))
          return `${shown(path)} has declarations that moved, and use their line`;
        for (const [position, words] of edit.edited) {
          const fn = found.parts.functions[position];
          if (this.mayHold(words, REACHES_OUT))
            return `${fn.name} (${shown(path)}:${fn.firstLine}) changed, and may act on other code`;
          touched.push({ path, fn, how: "changed" });
        }
        for (const fn of edit.moved.map((position) => found.parts.functions[position]))
          if (this.mayHold(fn.body.words, KNOWS_ITS_LINE))
            touched.push({ path, fn, how: "moved, and uses its line number" });
      }
    }
    if (now.setup !== then.setup) return this.causeOf({ ...object, edited: [] });
    return then.isBehind ? `${this.causeOf(object)}, and its object was older than some header` : touched;
  }

  private causeOf({ path, now, edited }: ChangedObject): string {
    if (edited.length > 0)
      return `${this.present.changes.shown(edited[0])} ${this.files.get(edited[0])!.how}`;
    if (!now) return `the object ${basename(path)} is gone`;
    if (!Object.hasOwn(this.snapshot.objects, path)) return `the object ${basename(path)} is new`;
    return now.setup === this.snapshot.objects[path].setup
      ? "an object changed, though none of its files did"
      : "an object has other flags or headers";
  }

  /** Whether some words, with their macros expanded, may hold one that fits `wanted`. */
  private mayHold(words: ReadonlySet<string>, wanted: RegExp): boolean {
    if (words.size === 0) return false;
    const { macros } = this;
    if (wanted === KNOWS_ITS_LINE && macros.mayPassCallersLine) return true;
    const answers = cached(this.answers, words, () => new Map<RegExp, boolean>());
    return cached(answers, wanted, () => macros.mayExpandTo(words, wanted));
  }

  /** The macros that the changed objects are compiled with. An edit within a body has left them as they were. */
  private get macros(): MacroDefinitions {
    if (this.knownMacros) return this.knownMacros;
    const { store, sources } = this.present.build;
    const objects = this.changed.flatMap(({ now }) => now ?? []);
    const lists = new Set(objects.map(({ inputs }) => inputs ?? sources));
    const defined = objects
      .flatMap(({ flags }) => flags?.macros ?? [])
      .map(({ name, value = "" }) => `${name} ${value}`);
    const paths = Array.from(new Set([...lists].flat()), (path) => store.absolute(path));
    return (this.knownMacros = new MacroDefinitions(paths, new Set(defined)));
  }
}
