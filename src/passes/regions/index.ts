// The passes on functions for LLVM's source-based coverage. A function comes with regions where GCC's has a graph, and
// gives the same model.
import { append, cached } from "../../base/lists.js";
import { reasonOf } from "../../branches/witness.js";
import { relativeTo } from "../../build/filter.js";
import { inOrder } from "../../coverage/merge.js";
import { emptyFile, type FileCoverage } from "../../coverage/model.js";
import { withoutFilePrefix } from "../../llvm/names.js";
import {
  atHome,
  CODE,
  type CountedFunction,
  expansionsOf,
  GAP,
  isBranch,
  isEmpty,
  NEVER_FALSE,
  NEVER_TRUE,
  type Region,
} from "../../llvm/regions.js";
import { isRust } from "../../source/languages.js";
import type { PassContext } from "../context.js";
import { addWithWholeCalls } from "./calls.js";
import { markExcludedArms } from "./excluded-arms.js";
import { foldByText } from "./fold.js";
import { headingOf } from "./heading.js";
import {
  addBranchSets,
  addConditions,
  addFunction,
  plainWays,
  sumWays,
  type Way,
  writtenConditions,
} from "./items.js";
import { uncompiledLambdas } from "./lambdas.js";
import { zeroAfterLastCalls } from "./last-calls.js";
import { haveSameSpan, linesByRegion, linesByText } from "./lines.js";
import { type LibraryTest, libraryTest } from "./macros.js";
import { WrittenOutcomes } from "./outcomes.js";
import { Places } from "./places.js";
import { outdatedAmong } from "./present-text.js";
import { CodeText } from "./text.js";

/** One source while its functions are added. */
interface RegionDraft {
  file: FileCoverage;
  /** Those that give its lines their counts. */
  regions: Region[];
}

/**
 * Each of `groups` has the functions that start in one source. Gives files by their absolute paths, which may repeat.
 */
export function judgeRegions(
  groups: Iterable<readonly CountedFunction[]>,
  context: PassContext,
  keep: (file: FileCoverage) => FileCoverage,
): FileCoverage[] {
  const judge = new RegionJudge(context, keep);
  for (const functions of groups) if (functions.length > 0) judge.addSource(functions);
  return judge.finish();
}

class RegionJudge {
  private readonly files: FileCoverage[] = [];
  private readonly drafts = new Map<string, RegionDraft | undefined>();
  private readonly texts = new Map<string, CodeText | undefined>();
  private readonly isLibrary: LibraryTest;

  constructor(
    private readonly context: PassContext,
    private readonly keep: (file: FileCoverage) => FileCoverage,
  ) {
    this.isLibrary = libraryTest(context);
  }

  addSource(all: readonly CountedFunction[]): void {
    const { options, problems } = this.context;
    const anyNegative = all.map(raiseToZero).includes(true);
    const written = all.map(atHome);
    const [path] = written[0].paths;
    if (anyNegative && this.context.isReported(path))
      problems.push({ kind: "raced", file: relativeTo(this.context.root, path) });
    const outdated = outdatedAmong(path, written, this.context);
    const functions = (options.raw ? all : written).filter((_, i) => !outdated.has(written[i]));
    // Only the store should keep texts in memory, and `outdatedAmong` may just have found this source to be edited.
    this.texts.clear();
    // A function without a holder comes from llvm-cov's JSON.
    for (const fn of functions) if (!fn.holder) markConstants(fn, this.textOf);
    if (options.raw) return functions.forEach((fn) => this.addRaw(fn));
    const text = this.textOf(path);
    if (text && !isRust(path)) zeroAfterLastCalls(functions, text);
    for (const [id, instances] of foldByText(functions, text, options.separateInstances))
      this.addWritten(id, instances);
    // Only an `#include` within a function can add to this source later, and then it gets a second file.
    this.close(path);
  }

  finish(): FileCoverage[] {
    for (const path of this.drafts.keys()) this.close(path);
    return this.files;
  }

  /** Undefined for a source that is missing, or is no longer what was compiled. */
  private readonly textOf = (path: string): CodeText | undefined =>
    cached(this.texts, path, () => {
      const { sources, verdicts } = this.context;
      const source = verdicts.textAsCompiled(path);
      return source && new CodeText(source, sources.vocabulary);
    });

  private draftOf(path: string): RegionDraft | undefined {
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
    if (text && !isRust(path) && !path.endsWith(".c"))
      draft.regions = draft.regions.concat(uncompiledLambdas(draft.regions, text));
    const counted = text
      ? linesByText(draft.regions, text, { isC: !isRust(path), listsParts: showsSource })
      : { lines: linesByRegion(draft.regions, options.raw) };
    if (counted.lines.numbers.length + draft.file.functions.length > 0)
      this.files.push(this.keep(inOrder({ ...draft.file, ...counted })));
  }

  /**
   * As llvm-cov has it: each instance by itself, with the lines of macros at their definitions and their branches at
   * the call.
   */
  private addRaw(fn: CountedFunction): void {
    const { name, paths, regions } = fn;
    const drafts = paths.map((path) => this.draftOf(path));
    for (const region of regions) if (region.kind <= GAP) drafts[region.file]?.regions.push(region);
    const file = drafts[0]?.file;
    if (!file) return;
    addFunction(file, name, name, fn, regions[0].line);
    const expansions = expansionsOf(regions);
    const placeOf = (region: Region): Region =>
      expansions[region.file] ? placeOf(expansions[region.file]!) : region;
    const branches = regions.filter((region) => isBranch(region) && placeOf(region).file === 0);
    addBranchSets(
      file,
      name,
      branches.flatMap((region) => plainWays(paths[0], region, placeOf(region).line)),
      false,
    );
    const conditions = fn.decisions.map(({ region, terms, paired }) => {
      const covered = paired.filter((_, i) => !terms[i]?.never);
      return { line: placeOf(region).line, coveredTrue: covered, coveredFalse: covered };
    });
    addConditions(file, name, conditions);
  }

  /** Adds one function as it was written: the instances of a template are summed outcome by outcome. */
  private addWritten(id: string, instances: readonly CountedFunction[]): void {
    const { onLeftOut, showsSource } = this.context;
    const byPath = new Map<string, Way[]>();
    for (const way of sumWays(instances.map((fn) => this.addInstance(id, fn)))) {
      if (!way.witness) append(byPath, way.path, way);
      else onLeftOut?.({ path: way.path, line: way.line, what: "branch", reason: reasonOf(way.witness) });
    }
    for (const [path, ways] of byPath) {
      const file = this.draftOf(path)?.file;
      if (file) addBranchSets(file, id, ways, showsSource);
    }
  }

  /** Adds all but its branches, and gives those. */
  private addInstance(id: string, fn: CountedFunction): Way[] {
    const { paths, regions } = fn;
    const [path] = paths;
    const places = new Places(fn, this.textOf);
    const written = new WrittenOutcomes(places, this.isLibrary);
    const text = isRust(path) ? undefined : this.textOf(path);
    if (text) markExcludedArms(written.ways, fn, text, this.context);

    paths.forEach((each, file) => {
      const own = places.isOwn(file) ? this.draftOf(each)?.regions : undefined;
      if (!own) return;
      const first = own.length;
      const ownText = isRust(path) ? undefined : this.textOf(each);
      if (ownText) addWithWholeCalls(places, file, ownText, own);
      else
        for (const region of regions)
          if (region.file === file && region.kind <= GAP && !isEmpty(region)) own.push(region);
      for (let i = first; i < own.length; i++) own[i] = written.withoutForeignCall(own[i]);
    });
    const draft = this.draftOf(path)!;
    const name = withoutFilePrefix(fn.name);
    // The name counts as the function's first line, as it does under GCC.
    const heading = text && headingOf(text, regions[0], name);
    if (heading) draft.regions.push({ ...regions[0], ...heading, kind: CODE });
    addFunction(draft.file, id, name, fn, (heading ?? regions[0]).line);
    if (fn.decisions.length > 0) addConditions(draft.file, id, writtenConditions(fn.decisions, written));
    return written.ways;
  }
}

/**
 * A count that is worked out by subtraction goes wrong after `longjmp`, `fork` or a race. Returns whether any was
 * negative.
 */
function raiseToZero({ regions }: CountedFunction): boolean {
  let anyNegative = false;
  for (const region of regions) {
    if (region.count >= 0 && region.falseCount >= 0) continue;
    region.count = Math.max(0, region.count);
    region.falseCount = Math.max(0, region.falseCount);
    anyNegative = true;
  }
  return anyNegative;
}

/**
 * llvm-cov's JSON does not mark a constant condition. It is a literal, or it ran and went neither way though it calls
 * nothing.
 */
function markConstants(
  { paths, regions }: CountedFunction,
  textOf: (path: string) => CodeText | undefined,
): void {
  for (const branch of regions) {
    if (!isBranch(branch) || branch.count + branch.falseCount > 0) continue;
    const text = textOf(paths[branch.file]);
    const term = text?.textOf(text.term(text.rangeOf(branch))) ?? "";
    const ran = ({ kind, file, count }: Region): boolean =>
      kind === CODE && file === branch.file && count > 0;
    const isConstant =
      /^!?(\d\w*|true|false)$/.test(term) ||
      (!/(?<!\bsizeof)(?<=\w)\s*\(/.test(term) &&
        !isEmpty(branch) &&
        regions.some((region) => ran(region) && haveSameSpan(region, branch)));
    if (isConstant) branch.never = NEVER_TRUE | NEVER_FALSE;
  }
}
