// The passes on functions for LLVM's source-based coverage. A function comes with regions where GCC's has a graph, and gives
// the same model. `--raw` takes the regions as llvm-cov does.
import { append, cached } from "../../base/lists.js";
import { isAssertion } from "../../branches/assertions.js";
import { reasonOf, type Witness } from "../../branches/witness.js";
import { inOrder } from "../../coverage/merge.js";
import { type BranchSet, emptyFile, type FileCoverage, modelCount, type Span } from "../../coverage/model.js";
import { LLVM_NUMBERING } from "../../coverage/numbering.js";
import { withoutFilePrefix } from "../../llvm/names.js";
import {
  CODE,
  type CountedFunction,
  expansionsOf,
  GAP,
  isBranch,
  NEVER_FALSE,
  NEVER_TRUE,
  type Region,
} from "../../llvm/regions.js";
import type { HeldFunction } from "../../measure/llvm/build.js";
import { mayBeInPlace } from "../../source/bodies.js";
import type { PassContext } from "../context.js";
import { markExcludedArms } from "./excluded-arms.js";
import { foldFunctions } from "./fold.js";
import { headingOf } from "./heading.js";
import { linesByRegion, linesByText } from "./lines.js";
import { FunctionText, isEmpty, type Surroundings, type Way } from "./outcomes.js";
import { CodeText, type Range } from "./text.js";

/** One source while its functions are added. */
interface Draft {
  file: FileCoverage;
  regions: Region[];
}

/** Each of `groups` has the functions that start in one source. Gives files by their absolute paths, which may repeat. */
export function judgeRegions(
  groups: Iterable<readonly HeldFunction[]>,
  context: PassContext,
): FileCoverage[] {
  const judge = new RegionJudge(context);
  for (const functions of groups) if (functions.length > 0) judge.addSource(functions[0].paths[0], functions);
  return judge.finish();
}

class RegionJudge implements Surroundings {
  private readonly files: FileCoverage[] = [];
  private readonly drafts = new Map<string, Draft | undefined>();
  private readonly texts = new Map<string, CodeText | undefined>();

  constructor(private readonly context: PassContext) {}

  addSource(path: string, all: readonly HeldFunction[]): void {
    const { options, problems } = this.context;
    const functions = this.ofPresentText(path, all);
    if (
      functions.some(({ regions }) => regions.some(({ count, falseCount }) => count < 0 || falseCount < 0))
    ) {
      problems.push({ kind: "raced", file: path });
      for (const { regions } of functions)
        for (const region of regions)
          [region.count, region.falseCount] = [Math.max(0, region.count), Math.max(0, region.falseCount)];
    }
    if (options.raw) return functions.forEach((fn) => this.addRaw(fn));
    const text = this.textOf(path);
    for (const [id, instances] of foldFunctions(functions, text, options.separateInstances))
      this.addWritten(id, instances);
    // Only an `#include` within a function can add to this source later, and then it gets a second file.
    this.close(path);
  }

  finish(): FileCoverage[] {
    for (const path of this.drafts.keys()) this.close(path);
    return this.files;
  }

  textOf(path: string): CodeText | undefined {
    return cached(this.texts, path, () => {
      const { sources, verdicts } = this.context;
      const source = verdicts.of(path)?.state === "edited" ? undefined : sources.get(path);
      return source && new CodeText(source, sources.vocabulary);
    });
  }

  witnessOf(text: CodeText, range: Range, definedIn: string | undefined): Witness | undefined {
    const name = text.textOf(range);
    const isForeign = definedIn === undefined || !this.context.isReported(definedIn);
    return isForeign && isAssertion(name) ? { kind: "assertion", name } : undefined;
  }

  /**
   * A program keeps its map of a source until it is linked again. Where the source has changed since and a newer program
   * has it too, the older one's functions are left out. Where none has, the source is marked as edited.
   */
  private ofPresentText(path: string, functions: readonly HeldFunction[]): readonly HeldFunction[] {
    const { sources, verdicts, problems } = this.context;
    const source = sources.get(path);
    if (!source) return functions;
    const older = functions.filter(({ holder }) => !holder || holder.builtAt < source.modifiedAt);
    const hasNewer = older.length < functions.length;
    const moved = older.filter(
      ({ regions }) => (hasNewer && isRust(path)) || !mayBeInPlace(source, regions[0]),
    );
    if (moved.length === 0) return functions;
    if (!hasNewer) {
      verdicts.set(path, {
        state: "edited",
        reason: `line ${moved[0].regions[0].line} no longer starts a function`,
      });
      this.texts.delete(path);
      return functions;
    }
    const outdated = new Set(moved.map(({ holder }) => holder));
    for (const holder of outdated) if (holder) problems.push({ kind: "outdated-program", file: holder.path });
    return functions.filter(({ holder }) => !outdated.has(holder));
  }

  private draftOf(path: string): Draft | undefined {
    return cached(this.drafts, path, () =>
      this.context.isReported(path) ? { file: emptyFile(path), regions: [] } : undefined,
    );
  }

  private close(path: string): void {
    const { options, showsSource } = this.context;
    const draft = this.drafts.get(path);
    this.drafts.delete(path);
    if (!draft) return;
    const text = options.raw ? undefined : this.textOf(path);
    const lines = text
      ? linesByText(draft.regions, text, { isC: !isRust(path), listsParts: showsSource })
      : { lines: linesByRegion(draft.regions) };
    if (lines.lines.numbers.length + draft.file.functions.length > 0)
      this.files.push(inOrder({ ...draft.file, ...lines }));
  }

  /** Each instance by itself, with the lines of macros at their definitions and their branches at the call. */
  private addRaw(fn: CountedFunction): void {
    const { name, paths, regions } = fn;
    const drafts = paths.map((path) => this.draftOf(path));
    for (const region of regions) if (region.kind <= GAP) drafts[region.file]?.regions.push(region);
    const file = drafts[0]?.file;
    if (!file) return;
    addFunction(file, name, name, fn, regions[0].line);
    const expansions = expansionsOf(regions);
    const lineOf = (region: Region): number => {
      while (expansions[region.file]) region = expansions[region.file]!;
      return region.line;
    };
    const ways = regions.filter(isBranch).flatMap((region) => plainWays(fn, region, lineOf(region)));
    addSets(file, name, ways, false);
    addConditions(
      file,
      name,
      fn.decisions.map(({ region, paired }) => ({
        line: lineOf(region),
        coveredTrue: paired,
        coveredFalse: paired,
      })),
    );
  }

  /** Adds one function as it was written: the instances of a template are summed outcome by outcome. */
  private addWritten(id: string, instances: readonly CountedFunction[]): void {
    const { onLeftOut, showsSource } = this.context;
    const waysByInstance = instances.map((fn) => this.addInstance(id, fn));
    const ways = instances.length === 1 ? waysByInstance[0] : sumWays(waysByInstance);
    const byPath = new Map<string, Way[]>();
    for (const way of ways) {
      if (!way.witness) append(byPath, way.path, way);
      else onLeftOut?.({ path: way.path, line: way.line, what: "branch", reason: reasonOf(way.witness) });
    }
    for (const [path, own] of byPath) {
      const file = this.draftOf(path)?.file;
      if (file) addSets(file, id, own, showsSource);
    }
  }

  /** Adds all but its branches, and gives those. */
  private addInstance(id: string, fn: CountedFunction): Way[] {
    const { paths, regions } = fn;
    const [path] = paths;
    const isC = !isRust(path);
    const written = new FunctionText(fn, this);
    const ways = isC
      ? written.read().ways
      : regions.filter(isBranch).flatMap((region) => plainWays(fn, region, region.line));
    const text = isC ? this.textOf(path) : undefined;
    if (text) markExcludedArms(ways, fn, text, this.context);

    const drafts = paths.map((each, file) => (written.isOwn(file) ? this.draftOf(each) : undefined));
    for (const region of regions) {
      const draft = region.kind <= GAP && !isEmpty(region) ? drafts[region.file] : undefined;
      draft?.regions.push(
        written.foreignCalls.length > 0 ? this.afterForeignCall(region, written, paths) : region,
      );
    }
    const draft = drafts[0]!;
    const name = withoutFilePrefix(fn.name);
    // The name counts as the function's first line, as it does under GCC.
    const heading = text && headingOf(text, regions[0], name);
    if (heading) draft.regions.push({ ...regions[0], ...heading, kind: CODE });
    addFunction(draft.file, id, name, fn, (heading ?? regions[0]).line);

    const leftOut = new Set(
      fn.decisions.length > 0
        ? ways.flatMap(({ region, witness }) => (witness?.kind === "marker" || !witness ? [] : region))
        : [],
    );
    const conditions = fn.decisions.flatMap(({ region, terms, decidedTrue, decidedFalse }) => {
      const place = written.placeOf(region);
      if (place.file !== 0 || terms.some((term) => leftOut.has(term))) return [];
      // A constant term cannot be shown to decide anything.
      const counts = (_: unknown, i: number): boolean => !terms[i]?.never;
      const spans = terms.filter(counts).map((term) => (isC ? written.terms.get(term) : spanOf(term)));
      const isNamed = spans.length > 0 && spans.every((span) => span !== undefined);
      const covered = { coveredTrue: decidedTrue.filter(counts), coveredFalse: decidedFalse.filter(counts) };
      return covered.coveredTrue.length > 0
        ? { line: place.line, ...covered, ...(isNamed && { terms: spans }) }
        : [];
    });
    addConditions(draft.file, id, conditions);
    return ways;
  }

  /** A region that an assertion opens, such as that of its failure, is the project's only from the end of the call. */
  private afterForeignCall(region: Region, { foreignCalls }: FunctionText, paths: readonly string[]): Region {
    const text = this.textOf(paths[region.file]);
    if (!text || region.kind !== CODE) return region;
    const { start, end } = text.rangeOf(region);
    const call = foreignCalls.find(
      ({ file, range }) => file === region.file && range.start <= start && start < range.end,
    );
    if (!call) return region;
    const from = Math.min(end, call.range.end);
    return { ...region, ...text.spanOf({ start: from, end }) };
  }
}

function isRust(path: string): boolean {
  return path.endsWith(".rs");
}

function spanOf({ line, column, endLine, endColumn }: Span): Span {
  return { line, column, endLine, endColumn };
}

function addFunction(
  file: FileCoverage,
  id: string,
  name: string,
  { regions }: CountedFunction,
  line: number,
): void {
  let endLine = line;
  for (const region of regions)
    if (region.file === 0 && region.kind === CODE && region.endLine > endLine) endLine = region.endLine;
  const count = modelCount(regions[0].count);
  file.functions.push({ id, name, line, endLine, count, instances: [{ name, count }] });
}

/** The sides of a branch as the map has them, without those that can never be taken. */
function plainWays({ paths }: CountedFunction, region: Region, line: number): Way[] {
  const wasReached = region.count > 0 || region.falseCount > 0;
  const side = (kind: "true" | "false", count: number, never: number): Way[] =>
    region.never & never
      ? []
      : [{ path: paths[0], line, outcome: { kind, ...spanOf(region) }, count, wasReached, region }];
  return [...side("true", region.count, NEVER_TRUE), ...side("false", region.falseCount, NEVER_FALSE)];
}

/** A term may be a constant in some instances, so the ways are matched by their places and not by their order. */
function sumWays(lists: readonly Way[][]): Way[] {
  const sums = new Map<string, Way>();
  for (const ways of lists) {
    const seen = new Map<string, number>();
    for (const way of ways) {
      const place = `${way.path} ${way.line} ${way.region.line} ${way.region.column} ${JSON.stringify(way.outcome)}`;
      seen.set(place, (seen.get(place) ?? 0) + 1);
      const sum = cached(sums, `${place} ${seen.get(place)}`, () => ({ ...way, count: 0 }));
      sum.count += way.count;
      sum.wasReached ||= way.wasReached;
    }
  }
  return [...sums.values()];
}

/** One set for each line, in the order of the text. */
function addSets(file: FileCoverage, owner: string, ways: Way[], namesOutcomes: boolean): void {
  const column = ({ outcome }: Way): number => outcome?.column ?? 0;
  ways.sort(
    (a, b) => a.line - b.line || (a.outcome?.line ?? 0) - (b.outcome?.line ?? 0) || column(a) - column(b),
  );
  for (let first = 0, end = 0; first < ways.length; first = end) {
    const { line } = ways[first];
    while (end < ways.length && ways[end].line === line) end++;
    const own = ways.slice(first, end);
    // From clang 20 a label does not say how often its switch went elsewhere.
    const wasSwitched = own.some((way) => way.wasReached && isOfSwitch(way));
    const counts = own.map((way) =>
      way.wasReached || (wasSwitched && isOfSwitch(way)) ? modelCount(way.count) : null,
    );
    const set: BranchSet = { line, owner, block: 0, numbering: LLVM_NUMBERING, counts, throws: [] };
    file.branches.push(namesOutcomes ? { ...set, outcomes: own.map(({ outcome }) => outcome) } : set);
  }
}

function isOfSwitch({ outcome }: Way): boolean {
  return outcome?.kind === "case" || outcome?.kind === "default";
}

function addConditions(
  file: FileCoverage,
  owner: string,
  conditions: readonly Omit<FileCoverage["conditions"][number], "owner" | "index">[],
): void {
  const onLine = new Map<number, number>();
  for (const condition of conditions) {
    const index = onLine.get(condition.line) ?? 0;
    onLine.set(condition.line, index + 1);
    file.conditions.push({ ...condition, owner, index });
  }
}
