// Follows edits of sources to the code that they may change, in the project as one snapshot has it.
//
//   The body of a function    concerns the tests that ran the function, if the counts can be trusted to show that.
//   The body of a macro       is an edit of each place that names the macro.
//   Anything else             concerns the tests whose programs hold an object that includes the file.
import { cached } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import { isCompiled } from "../project/file-names.js";
import { IncludeGraph } from "../project/includes.js";
import type { LinkedObject, Snapshot } from "../records/store.js";
import type { Part } from "./parts.js";
import type { SourceEdit } from "./source-edit.js";
import type { SourceTexts } from "./texts.js";

/** Some of the tests, and why they are needed. The reason reads on from a number of tests. */
export type Effect = { reason: string } & (
  | { on: "all" }
  /** The tests whose programs hold one of the objects, by key. */
  | { on: "objects"; objects: string[] }
  /** The tests that ran the function. Those that may have lost counts are judged by the objects. */
  | { on: "function"; path: string; part: Part; objects: string[] }
);

/** A function that may be worked out while compiling, or whose body decides its type. */
const RUNS_UNCOUNTED = /const(expr|eval)|always_?inline|force_?inline|\bauto\b(?!.*->)/i;
/** Words that make a function run uncounted, and that a macro in its head may hide. */
const UNCOUNTED_WORDS = [
  "constexpr",
  "consteval",
  "always_inline",
  "__always_inline__",
  "no_profile_instrument_function",
];
const LINE_NUMBERS = ["__LINE__", "__builtin_LINE", "source_location"];
/** Macros that the system's headers read. */
const READ_BY_SYSTEM = /^(_|NDEBUG$)/;

export class Impact {
  readonly effects: Effect[] = [];
  private readonly graph: IncludeGraph;
  private readonly followed = new Set<string>();
  private readonly users = new Map<string, string[]>();
  private readonly hidingMacros = new Map<string, Set<string>>();
  /** Work waits here, since a chain of calls or macros can be longer than the stack is deep. */
  private readonly pending: (() => void)[] = [];

  /** `objects` are those of the tests that were recorded with this snapshot. `shown` gives a path for messages. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly objects: ReadonlyMap<string, LinkedObject>,
    private readonly texts: SourceTexts,
    private readonly shown: (path: string) => string,
  ) {
    this.graph = new IncludeGraph(snapshot);
  }

  /** Without `edit`, anything in the file may have changed. */
  add(path: string, edit: SourceEdit | undefined): void {
    const name = this.shown(path);
    if (this.usersOf(path).length === 0)
      this.effects.push({ on: "all", reason: `${name} changed, and no counts show which tests use it` });
    else if (!edit || edit.outside) this.editFile(path, `${name} changed outside its functions`);
    else {
      const functions = new Set(edit.functions);
      for (const part of this.partsOf(path))
        if (functions.has(part.key)) this.editFunction(path, part, "changed");
      for (const changed of edit.names) this.editName(path, changed);
      if (edit.moved.length > 0) this.moveLines(path, new Set(edit.moved.map(({ key }) => key)));
    }
    for (const work of this.pending) work();
    this.pending.length = 0;
  }

  private editFile(path: string, cause: string): void {
    if (!this.isFirstTime(path) || this.reachesUncounted(path, cause)) return;
    this.effects.push({ on: "objects", objects: this.usersOf(path), reason: `built from it: ${cause}` });
  }

  /** `how` reads on from the function's name. */
  private editFunction(path: string, part: Part, how: string): void {
    if (!this.isFirstTime(`${path}\0${part.key}`)) return;
    const cause = `${part.name} (${this.shown(path)}:${part.line}) ${how}`;
    if (this.reachesUncounted(path, cause)) return;
    const objects = this.usersOf(path);
    const isInNotes = (key: string): boolean =>
      this.objects.get(key)!.functions[path]?.some((line) => part.line <= line && line <= part.bodyLine);
    const hiding = cached(this.hidingMacros, path, () => this.macrosBuiltOn(path, UNCOUNTED_WORDS));
    const runsUncounted =
      RUNS_UNCOUNTED.test(part.head) || [...part.headWords].some((word) => hiding.has(word));
    if (runsUncounted || !objects.some(isInNotes))
      return this.editFile(path, `${cause}, and counts do not show its every use`);
    this.effects.push({ on: "function", path, part, objects, reason: `ran it: ${cause}` });

    // GCC inlines small functions before it counts, and one that is then folded leaves no line in its caller.
    const optimized = this.snapshot.unoptimized
      ? []
      : objects.filter((key) => this.objects.get(key)!.optimized);
    const isC = (key: string): boolean =>
      this.graph
        .sourcesOf(this.objects.get(key)!)
        .filter(isCompiled)
        .every((source) => source.endsWith(".c"));
    // C++ has calls without names: operators, conversions, destructors.
    const unfollowed = optimized.filter((key) => !isC(key));
    if (unfollowed.length > 0)
      this.effects.push({
        on: "objects",
        objects: unfollowed,
        reason: `built with optimization from it: ${cause}`,
      });
    if (unfollowed.length < optimized.length) this.pending.push(() => this.editCallers(path, part.name));
  }

  private editCallers(origin: string, name: string): void {
    const isPrototype = new RegExp(`^[^=]*\\b${name.replace(/\W/g, "\\$&")} ?\\(`);
    for (const [path, part] of this.partsNaming(origin, name)) {
      if (part.kind === "macro") this.editName(path, part.name);
      else if (part.bodyWords.has(name)) this.editFunction(path, part, `may have inlined ${name}`);
      else if (!isPrototype.test(part.head))
        this.editFile(path, `${this.shown(path)} may have folded ${name}`);
    }
  }

  /** The meaning of a name that `origin` defines has changed. */
  private editName(origin: string, name: string): void {
    if (!this.isFirstTime(`${origin}\0\0${name}`)) return;
    this.pending.push(() => {
      const parts = this.partsOf(origin);
      const at = parts.findIndex((part) => part.kind === "macro" && part.name === name);
      const uses = [...this.partsNaming(origin, name), ...this.partsPasting(origin, name)].filter(
        // The head of a private function that came or went is no use of its name.
        ([, part]) => !isAboutOnly(part, name) && (at >= 0 || part.name !== name),
      );
      // A header from outside the project is not searched. It may read a macro that is set before its #include.
      const isBeforeInclude = parts.slice(at).some(({ head }) => /^# ?include/.test(head));
      if (at >= 0 && (uses.length === 0 || isBeforeInclude || READ_BY_SYSTEM.test(name)))
        this.editFile(origin, `${name} (${this.shown(origin)}:${parts[at].line}) changed`);
      for (const [path, part] of uses) {
        if (part.kind === "macro") this.editName(path, part.name);
        else if (part.kind === "function" && part.bodyWords.has(name) && !part.headWords.has(name))
          this.editFunction(path, part, `uses ${name}, which changed`);
        else this.editFile(path, `${this.shown(path)}:${part.line} uses ${name}, which changed`);
      }
    });
  }

  /** Code that only moved is the same, unless it knows its line. */
  private moveLines(path: string, keys: ReadonlySet<string>): void {
    const knowsLine = this.macrosBuiltOn(path, LINE_NUMBERS);
    for (const part of this.partsOf(path)) {
      if (!keys.has(part.key) || ![...part.headWords, ...part.bodyWords].some((word) => knowsLine.has(word)))
        continue;
      if (part.kind === "function") this.editFunction(path, part, "moved, and uses its line number");
      else this.editFile(path, `${this.shown(path)}:${part.line} moved, and uses its line number`);
    }
  }

  /** The words, and the macros that expand to one of them, where `origin` is compiled. */
  private macrosBuiltOn(origin: string, words: readonly string[]): Set<string> {
    const names = new Set(words);
    for (const name of names)
      for (const [, part] of this.partsNaming(origin, name)) if (part.kind === "macro") names.add(part.name);
    return names;
  }

  private *partsNaming(origin: string, word: string): Generator<[path: string, part: Part]> {
    for (const path of this.graph.compiledWith(origin))
      for (const part of this.texts.partsNaming(this.snapshot.files[path].hash, word)) yield [path, part];
  }

  /** The parts that may put a name together with `##`: they paste, and they hold a word that the name starts with. */
  private *partsPasting(origin: string, name: string): Generator<[path: string, part: Part]> {
    const pasting = this.macrosBuiltOn(origin, ["##"]);
    const starts = [...name].map((_, length) => name.slice(0, length));
    // Such a word may come from a macro of its own.
    for (const start of starts.slice(2))
      for (const [, part] of this.partsNaming(origin, start))
        if (part.kind === "macro" && part.body === start) starts.push(part.name);
    for (const word of pasting)
      for (const [path, part] of this.partsNaming(origin, word))
        if (starts.some((start) => part.bodyWords.has(start) || part.headWords.has(start)))
          yield [path, part];
  }

  /** Adds an effect on all tests if the file is compiled into an object that leaves no counts. */
  private reachesUncounted(path: string, cause: string): boolean {
    const includers = this.graph.includersOf(path);
    const uncounted = this.snapshot.uncounted.find((source) => includers.has(source));
    if (uncounted)
      this.effects.push({ on: "all", reason: `${cause}, and ${basename(uncounted)} leaves no counts` });
    return uncounted !== undefined;
  }

  /** The keys of the objects that may be compiled from a file. */
  private usersOf(path: string): string[] {
    return cached(this.users, path, () =>
      [...this.objects].flatMap(([key, object]) => (this.graph.isUsedBy(path, object) ? [key] : [])),
    );
  }

  private partsOf(path: string): readonly Part[] {
    return this.texts.parts(this.snapshot.files[path].hash);
  }

  private isFirstTime(step: string): boolean {
    const isNew = !this.followed.has(step);
    this.followed.add(step);
    return isNew;
  }
}

/** Whether a part defines the name or asks whether it is defined, and so does not depend on its meaning. */
function isAboutOnly({ kind, name: defined, head }: Part, name: string): boolean {
  return kind === "other" ? /^# ?(ifdef|ifndef|undef)\b/.test(head) : kind === "macro" && defined === name;
}
