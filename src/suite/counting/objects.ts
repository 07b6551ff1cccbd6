// Reads and plans each object with notes once, for all of its tests and for the totals at the end.
import { readSync } from "node:fs";
import { cached } from "../../base/lists.js";
import { withSuffix } from "../../build/find.js";
import { ObjectLoader } from "../../build/load.js";
import { NotesFinder } from "../../build/notes-finder.js";
import { BuildReader, type PlacedObject } from "../../build/objects.js";
import type { ObjectFiles } from "../../build/pair.js";
import type { Problem } from "../../build/problem.js";
import { withoutSuffix } from "../../build/records/depfile.js";
import { FlowGraph } from "../../flow/graph.js";
import { isUnoptimized } from "../../flow/shape.js";
import { unlessFailed } from "../../io/errors.js";
import { dirname, IS_WINDOWS, isWithin } from "../../io/paths.js";
import { isFile, statOf, withOpenFile } from "../../io/read.js";
import { resolvedPath } from "../../io/resolved.js";
import { forgetCounts, type Measurement, Measurer, withCopiedSources } from "../../measure/measurement.js";
import { solveRun } from "../../measure/run.js";
import { addRuns, type Findings, type PlannedObject, planObject } from "../../measure/share.js";
import { holdsFunctions } from "../records/counters.js";
import type { LinkedObject, RecordStore } from "../records/store.js";
import { GcovCounts } from "./gcov-counts.js";
import { underUsersPrefix } from "./prefix.js";
import type { ReachFinder } from "./reach.js";
import type { CountedUnit, UnitRun } from "./unit.js";

/**
 * Where the build does not give an object's flags, it counts as unoptimized only if at least one in so many of its
 * functions has a graph that no optimizer would leave. A selection would miss tests if calls were inlined unnoticed.
 */
const FUNCTIONS_PER_SIGN = 12;

interface ObjectUnit extends CountedUnit, PlannedObject {
  /** The time of its notes, in milliseconds. */
  builtAt: number;
  counts: GcovCounts;
}

/** Where a plain run would have written a counts file, and the notes that it belongs to. */
interface CountsPlace {
  target: string;
  notes: string | undefined;
  /** Whether the compiler was told to put it outside the build. */
  isElsewhere?: boolean;
}

export class ObjectPlans {
  /** By the path of the notes. */
  private readonly objects = new Map<string, ObjectUnit | undefined>();
  private readonly places = new Map<string, CountsPlace>();
  private readonly reader: BuildReader;
  /** Drops its problems. It reads the files that may well be of another compilation, or are read again if they fail. */
  private readonly quietLoader = new ObjectLoader([]);
  private readonly measurer = new Measurer();
  private readonly graph = new FlowGraph();
  private finder?: NotesFinder;
  /** Whether an object has been planned twice, so that the measurer holds code that the build no longer has. */
  private hasOldPlans = false;

  /** `notes` are the paths of all that the build holds. */
  constructor(
    private readonly store: RecordStore,
    private readonly notes: readonly string[],
    private readonly problems: Problem[],
  ) {
    this.reader = new BuildReader({ pathMap: [] }, problems);
  }

  /** Undefined for notes that hold no code, or cannot be used. */
  objectAt(notesPath: string): ObjectUnit | undefined {
    return cached(this.objects, notesPath, () => this.plan(notesPath));
  }

  /**
   * Reads a counts file that a test wrote at `compiledIn` under its folder, and adds what it ran to `reach`. Undefined,
   * with a problem, if it cannot be used. The problem names the build's file, as the test's own is deleted.
   */
  read(path: string, compiledIn: string, reach: ReachFinder): UnitRun | undefined {
    const { target, notes, isElsewhere } = cached(this.places, compiledIn, () =>
      this.placeOf(compiledIn, path),
    );
    if (notes === undefined) return void this.problems.push({ kind: "no-notes", file: target });
    const known = this.problems.length;
    const object = this.objectAt(notes);
    const words = object && this.countersIn(path, object, reach);
    if (words && isElsewhere) object.objects[0].counts = this.store.stored(target);
    if (words) return { unit: object, target, words };
    if (this.forgetIfRebuilt(notes)) {
      this.problems.length = known;
      return this.read(path, compiledIn, reach);
    }
    for (const problem of this.problems.slice(known)) if (problem.file === path) problem.file = target;
    return undefined;
  }

  /**
   * Whether `measure` would equal a report. It would not if the plans hold the old code of a rebuilt object, or a
   * function without counters.
   */
  get canMeasure(): boolean {
    const lacksCounters = ({ counts, instances }: ObjectUnit): boolean =>
      counts.notes.functions.some((fn, i) => !fn.counterCount && instances[i]);
    return !this.hasOldPlans && ![...this.objects.values()].some((object) => object && lacksCounters(object));
  }

  /** Measures the build as a report would, without reading the notes again. The result is valid until the next call. */
  measure(all: readonly ObjectFiles[]): { measurement: Measurement; findings: Findings[] } | undefined {
    const { layout, problems, loader } = this.reader;
    const known = problems.length;
    for (const { notes } of all) this.forgetIfRebuilt(notes.absolute);
    const objects = all.map(({ notes }) => this.objectAt(notes.absolute));
    const present = new Set(objects);
    if (!this.canMeasure || [...this.objects.values()].some((object) => object && !present.has(object)))
      return undefined;
    const { measurement } = this.measurer;
    forgetCounts(measurement);
    objects.forEach((object, i) => {
      if (object) addRuns(object, loader.runs(object.counts.notes, all[i].counts), this.graph, problems);
    });

    return {
      measurement: withCopiedSources(measurement),
      findings: [{ layout, problems: problems.slice(known), mentions: [] }],
    };
  }

  private countersIn(path: string, object: ObjectUnit, reach: ReachFinder): Uint32Array | undefined {
    const { counts, plan } = object;
    const bytes = readSmall(path);
    const idle = bytes && counts.countersIfIdle(bytes);
    if (idle) return idle;
    // The loader's own reading also waits for a program that is still writing, and says what is wrong.
    let [run] = bytes ? this.quietLoader.runs(counts.notes, [path], new Map([[path, bytes]])) : [];
    if (!run?.counts.terminated) [run] = this.reader.loader.runs(counts.notes, [path]);
    if (!run) return undefined;
    const words = counts.countersOf(run);
    if (holdsFunctions(words))
      reach.addObject(object, solveRun(plan, run, this.graph).functions, this.pathOf);
    return words;
  }

  /** The path that records hold for a source number of the plans. */
  private readonly pathOf = (source: number): string =>
    this.store.stored(this.measurer.measurement.sources[source].path);

  /** A test may compile an object anew. */
  private forgetIfRebuilt(notes: string): boolean {
    const object = this.objects.get(notes);
    if (!object || object.builtAt === statOf(notes)?.mtimeMs) return false;
    this.hasOldPlans = true;
    return this.objects.delete(notes);
  }

  private plan(path: string): ObjectUnit | undefined {
    const builtAt = statOf(path)?.mtimeMs ?? 0;
    const [object] = this.reader.placed([{ notes: { path, absolute: path }, counts: [] }]);
    if (!object) return undefined;
    const { notes } = object;
    const counts = new GcovCounts(notes);
    return {
      path: this.store.stored(path),
      target: underUsersPrefix(withSuffix(path, ".gcda")),
      objects: [this.linkedObjectOf(object)],
      keys: counts.keys,
      rule: counts.rule,
      missesUnwound: notes.clang,
      countersIn: (file) => {
        const [run] = this.quietLoader.runs(counts.notes, [file]);
        return run && counts.countersOf(run);
      },
      encode: (sums) => counts.encode(sums),
      builtAt,
      counts,
      ...planObject(object, this.measurer),
    };
  }

  private linkedObjectOf({ files, notes, sources, mayBeReported }: PlacedObject): LinkedObject {
    const spans = sources.paths.map((path) => (mayBeReported(path) ? new Map<number, number>() : undefined));
    for (const { artificial, source, startLine, endLine } of notes.functions)
      if (!artificial) spans[source]?.set(startLine, Math.max(endLine, spans[source].get(startLine) ?? 0));
    const bySource = (pick: (lines: Map<number, number>) => Iterable<number>): Record<string, number[]> =>
      Object.fromEntries(
        spans.flatMap((lines, i) => (lines ? [[this.store.stored(sources.paths[i]), [...pick(lines)]]] : [])),
      );
    return {
      path: this.store.stored(withoutSuffix(files.notes.absolute)),
      functions: bySource((lines) => lines.keys()),
      // clang gives the last line with code, and GCC before 8 none.
      ...(!notes.clang && notes.functions[0].endLine > 0 && { ends: bySource((lines) => lines.values()) }),
      inlined: notes.clang ? "never" : isUnoptimized(notes, this.graph, FUNCTIONS_PER_SIGN) ? "no" : "maybe",
    };
  }

  private placeOf(compiledIn: string, path: string): CountsPlace {
    const { build } = this.store;
    // On Windows, a prefix takes the place of the drive.
    const plain = resolvedPath((IS_WINDOWS ? build.slice(0, 2) : "") + compiledIn);
    const target = process.env.GCOV_PREFIX ? underUsersPrefix(compiledIn) : plain;
    const beside = withSuffix(plain, ".gcno");
    if (isWithin(plain, build) && isFile(beside)) return { target, notes: beside };
    this.finder ??= new NotesFinder(this.notes.map((each) => ({ path: each, absolute: each })));
    const fitting = this.finder.find({ path, absolute: compiledIn });
    const notes = fitting.length === 1 ? fitting[0].absolute : undefined;
    // A build that has moved, or a relative -fprofile-dir, names a folder that is not there.
    const isAstray = target === plain && notes !== undefined && !statOf(dirname(plain));
    if (isAstray) return { target: withSuffix(notes, ".gcda"), notes };
    return { target, notes, isElsewhere: target === plain && !isWithin(plain, build) };
  }
}

const smallFile = Buffer.allocUnsafeSlow(2 ** 16);

/**
 * Reads a small file in the fewest calls to the system, which are most of what a quick test costs. The bytes are valid
 * until the next call. Undefined for a larger file, or one that cannot be read.
 */
function readSmall(path: string): Buffer | undefined {
  const length = unlessFailed(() => withOpenFile(path, "r", (descriptor) => readSync(descriptor, smallFile)));
  return length !== undefined && length < smallFile.length ? smallFile.subarray(0, length) : undefined;
}
