// Measures a build with LLVM's source-based coverage, and gives its functions source by source.
import { append, cached, compareText } from "../../base/lists.js";
import { orProblem, type Problem } from "../../build/problem.js";
import type { LlvmFiles } from "../../build/programs.js";
import { basename } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { decisionsOf } from "../../llvm/mcdc.js";
import { NameFinder } from "../../llvm/names.js";
import { type CountedFunction, decodeRegions } from "../../llvm/regions.js";
import type { Findings, MeasureOptions } from "../share.js";
import {
  type ProfileCounts,
  type MappedFunction,
  type Program,
  Programs,
  type MappedUnit,
} from "./programs.js";
import { addCounts, countsOf, ProfileReader, type ProfileRun } from "./runs.js";

export interface MappedBuild {
  programs: Programs;
  /** The profiles of each program that ran. */
  runsOf: Map<Program, string[]>;
  findings: Findings;
}

/** Sums all runs into the functions of the programs. */
export function measurePrograms({ binaries, profiles }: LlvmFiles, options: MeasureOptions): MappedBuild {
  const problems: Problem[] = [];
  const programs = new Programs(binaries, options, problems);
  const reader = new ProfileReader(programs, problems);
  const [raw, merged] = [new Sums(), new Sums()];
  const runsOf = new Map<Program, string[]>();
  for (const { path } of profiles) {
    for (const run of reader.runsIn(path)) {
      (run.profile.isMerged ? merged : raw).add(run);
      for (const program of run.programs) {
        append(runsOf, program, path);
        if (!run.profile.buildIds.includes(program.id)) dateBack(program, statOf(path)?.mtimeMs ?? Infinity);
      }
    }
  }
  // A merged profile may have been made of the raw ones beside it, and adding both would count those runs twice. So
  // where one sum fits within the other, only the larger counts.
  const counting = merged.isWithin(raw) ? [raw] : raw.isWithin(merged) ? [merged] : [raw, merged];
  for (const { byFunction } of counting)
    for (const [fn, counts] of byFunction) fn.counts = addCounts(fn.counts, counts);

  const mentions = options.explained === undefined ? [] : mentionsOf(options.explained, programs, runsOf);
  return { programs, runsOf, findings: { layout: programs.layout, problems, mentions } };
}

/** For `--explain`: each program or object file whose coverage map lists a source with this base name. */
function mentionsOf(
  name: string,
  { units, programs }: Programs,
  runsOf: MappedBuild["runsOf"],
): Findings["mentions"] {
  return units.flatMap((unit) =>
    unit.sources.flatMap(({ path }, i) => {
      if (i === 0 || basename(path) !== name) return [];
      const holders = programs.filter((program) => program.units.includes(unit));
      const objects = holders.map((program) => ({ notes: program.file, counts: runsOf.get(program) ?? [] }));
      return (holders.length > 0 ? objects : [{ notes: unit.holder, counts: [] }]).map((object) => ({
        path,
        recorded: unit.names[i],
        object,
      }));
    }),
  );
}

/**
 * Takes a program's sources as built no later than its run, so that a gate notices those that have changed since.
 * Without a build id, an old profile still fits a program that was rebuilt after an edit, if the control flow is as it
 * was.
 */
function dateBack({ units }: Program, ranAt: number): void {
  for (const { sources } of units)
    for (const source of sources) source.builtAt = Math.min(source.builtAt, ranAt);
}

/** The summed counts of some runs, by function. */
class Sums {
  readonly byFunction = new Map<MappedFunction, ProfileCounts>();

  add({ profile, functions }: ProfileRun): void {
    for (let record = 0; record < functions.length; record++) {
      const fn = functions[record];
      const counts = fn && countsOf(profile, record);
      if (counts) this.byFunction.set(fn, addCounts(this.byFunction.get(fn), counts)!);
    }
  }

  /** Whether no counter is above the other's. Functions are compared by name and hash, as a merged profile has them. */
  isWithin(other: Sums): boolean {
    if (this.byFunction.size === 0) return true;
    const theirs = other.byName();
    return [...this.byName()].every(([key, { counters }]) =>
      counters.every((count, i) => count <= (theirs.get(key)?.counters[i] ?? 0)),
    );
  }

  private byName(): Map<string, ProfileCounts> {
    const sums = new Map<string, ProfileCounts>();
    for (const [{ nameKey, hashKey }, { counters }] of this.byFunction) {
      const key = `${nameKey} ${hashKey}`;
      sums.set(key, addCounts(sums.get(key), { counters: counters.slice(), bitmap: undefined })!);
    }
    return sums;
  }
}

export interface Choice {
  /** Whether the functions that start in a source are wanted, by its absolute path. */
  isWanted: (path: string) => boolean;
  /**
   * Gives the functions that llvm-cov does: an unused one of a header once for each compiled file, and none from the
   * object files beside the programs.
   */
  raw: boolean;
}

/** The functions that start in one source after another. Each list is decoded only when its turn comes. */
export function* functionsBySource(
  { units: all, linked, names, sources }: Programs,
  { isWanted, raw }: Choice,
  problems: Problem[],
): Generator<CountedFunction[]> {
  const units = raw && linked.size > 0 ? all.filter(({ list }) => linked.has(list)) : all;
  const byPath = new Map<string, MappedFunction[]>();
  const wanted = new Set(sources.filter(({ path }) => isWanted(path)));
  for (const { functions } of units)
    for (const fn of functions) if (wanted.has(fn.source)) append(byPath, fn.source.path, fn);
  const attempt = <T>(read: () => T): T | undefined => orProblem(problems, read);
  const unused = new UnusedFunctions(byPath, raw);
  for (const unit of units) attempt(() => unused.add(unit, wanted));
  for (const fn of unused.chosen()) append(byPath, fn.source.path, fn);

  const finder = new NameFinder();
  for (const functions of byPath.values()) for (const { nameKey } of functions) finder.want(nameKey);
  for (const blob of names) attempt(() => finder.search(blob));
  for (const path of [...byPath.keys()].sort(compareText)) {
    yield byPath.get(path)!.flatMap(
      (fn) =>
        attempt(() => {
          const name = finder.found.get(fn.nameKey);
          if (name === undefined) throw fn.unit.records.mapping().damage("a function has no name");
          return countFunction(fn, name, fn.counts);
        }) ?? [],
    );
  }
}

/** Throws a `FormatError`. */
export function countFunction(
  { unit, at }: MappedFunction,
  name: string,
  counts: ProfileCounts | undefined,
): CountedFunction {
  const { isUnused } = unit.records.seek(at);
  const cursor = unit.records.mapping();
  const { files, regions } = decodeRegions(cursor, counts?.counters);
  if (files.some((file) => file === 0 || file >= unit.sources.length))
    throw cursor.damage("a file id has no source");
  const paths = files.map((file) => unit.sources[file].path);
  return {
    name,
    paths,
    regions,
    decisions: decisionsOf(regions, counts?.bitmap),
    isUnused,
    holder: unit.holder,
  };
}

/**
 * Chooses among the records of unused functions, which clang writes for what a compiled file defines but never calls.
 * Several files may have one for the same function. And another file may use it, in which case only the real map
 * counts.
 */
class UnusedFunctions {
  /** By path, and then by name with `keepsEachName`, or else by the place in the source. */
  private readonly known = new Map<string, Map<number, MappedFunction>>();

  constructor(
    private readonly used: ReadonlyMap<string, MappedFunction[]>,
    private readonly keepsEachName: boolean,
  ) {}

  add(unit: MappedUnit, wanted: ReadonlySet<MappedFunction["source"]>): void {
    const { records } = unit;
    const tables = unit.sources.map((source) =>
      wanted.has(source)
        ? cached(this.known, source.path, () => new Map<number, MappedFunction>())
        : undefined,
    );
    for (const at of unit.unused) {
      const file = records.seek(at).source;
      const table = tables[file];
      if (!table) continue;
      const { nameKey } = records;
      const key = this.keepsEachName ? nameKey : records.placeOfUnused;
      // The lowest key is kept, so that the order of the programs does not show.
      if (nameKey < (table.get(key)?.nameKey ?? Infinity))
        table.set(key, { unit, at, nameKey, hashKey: 0, source: unit.sources[file], counts: undefined });
    }
  }

  chosen(): MappedFunction[] {
    return [...this.known].flatMap(([path, table]) => {
      const names = new Set(table.size > 0 ? this.used.get(path)?.map(({ nameKey }) => nameKey) : []);
      return [...table.values()].filter(({ nameKey }) => !names.has(nameKey));
    });
  }
}
