// The programs and libraries of a build with LLVM's source-based coverage, each as a unit.
import { append, cached } from "../../base/lists.js";
import { withBinary } from "../../binary/open.js";
import { findInputs } from "../../build/find.js";
import { orProblem, type Problem } from "../../build/problem.js";
import { findLlvmFiles } from "../../build/programs.js";
import { withoutSuffix } from "../../build/records/depfile.js";
import { BIT_SET } from "../../gcda/rules.js";
import { basename } from "../../io/paths.js";
import { MapRecord, readSourceLists, readUnits } from "../../llvm/map.js";
import { atHome, bodyOf, decodeRegions, GAP, isBranch } from "../../llvm/regions.js";
import { encodeProfile, type FunctionToWrite } from "../../llvm/write-profile.js";
import { countFunction } from "../../measure/llvm/build.js";
import {
  type ProfileCounts,
  type MappedFunction,
  type Program,
  Programs,
  type MappedUnit,
} from "../../measure/llvm/programs.js";
import { countsOf, ProfileReader, type ProfileRun } from "../../measure/llvm/runs.js";
import { linesByRegion } from "../../passes/regions/lines.js";
import type { BuildFiles } from "../project/files.js";
import {
  type CounterSums,
  CountersWriter,
  FunctionKeys,
  HIGH_WORD,
  PLAIN_COUNTS,
  type SummedSpan,
} from "../records/counters.js";
import { profilesFolderOf } from "../records/folder.js";
import { hashOf, type LinkedObject, type RecordStore } from "../records/store.js";
import { firstBranchOf, hashOfText, type ReachFinder } from "./reach.js";
import type { CountedUnit, UnitRun } from "./unit.js";

/** The kinds of span that hold a function's bitmap of MC/DC, with a counter for each byte. */
const BITMAP = 1;
const OLD_BITMAP = 2;

interface ProgramUnit extends CountedUnit {
  positions: Map<MappedFunction, number>;
}

export class ProgramPlans {
  private readonly build: Programs;
  private readonly reader: ProfileReader;
  /** Drops its problems. It reads the build's own profiles, which may well be of another compilation. */
  private readonly quietReader: ProfileReader;
  /** The object files with each list of sources, which is how a program shows that it holds them. */
  private readonly objectFiles = new Map<number, string[]>();
  private readonly sourcesByList: Map<number, MappedUnit["sources"]>;
  /** The maps that only object files hold. */
  private readonly unlinked: MappedUnit[];
  private readonly units = new Map<Program, ProgramUnit>();
  private readonly linked = new Map<string, LinkedObject>();
  private readonly counters = new CountersWriter();

  constructor(
    files: BuildFiles,
    private readonly store: RecordStore,
    private readonly problems: Problem[],
  ) {
    const { binaries } = findLlvmFiles([files.folder], { ...findInputs([files.folder]), notes: [] });
    this.build = new Programs(binaries, { pathMap: [] }, problems);
    this.sourcesByList = new Map(this.build.units.map(({ list, sources }) => [list, sources]));
    const inPrograms = new Set(this.build.programs.flatMap(({ units }) => units));
    this.unlinked = this.build.units.filter((unit) => !inPrograms.has(unit));
    this.reader = new ProfileReader(this.build, problems);
    this.quietReader = new ProfileReader(this.build, []);
    for (const path of this.isEmpty ? [] : files.objects)
      for (const { key } of orProblem(this.problems, () =>
        withBinary(path, (binary) => readSourceLists(path, binary)),
      ) ?? [])
        append(this.objectFiles, key, path);
  }

  get isEmpty(): boolean {
    return this.build.programs.length === 0;
  }

  /** The programs with code of which the build keeps no object file. Each then stands for its objects. */
  get withoutObjects(): string[] {
    return this.build.programs
      .filter((program) => this.lacksObjects(program))
      .map(({ file }) => file.absolute);
  }

  unitAt(path: string): CountedUnit | undefined {
    const program = this.build.programs.find(({ file }) => file.absolute === path);
    return program && this.unitOf(program);
  }

  /**
   * Reads a profile that a test wrote, and adds what it ran to `reach`. Undefined, with a problem, if any of it is
   * unusable.
   */
  read(path: string, reach: ReachFinder): UnitRun[] | undefined {
    const known = this.problems.length;
    const runs = this.reader.runsIn(path).flatMap((run) =>
      // A profile fits every copy of a program. The test then depends on all of them, and the first takes the counts.
      run.programs.map((program, i) => {
        const unit = this.unitOf(program);
        const words = this.countersOf(unit, i === 0 ? run : { ...run, functions: [] }, reach);
        return { unit, target: unit.target, words: words.slice() };
      }),
    );
    return this.problems.length === known ? runs : undefined;
  }

  private countersOf(
    { positions, keys }: ProgramUnit,
    { profile, functions }: ProfileRun,
    reach?: ReachFinder,
  ): Uint32Array {
    const { counters } = this;
    counters.start(1, 0);
    functions.forEach((fn, record) => {
      const counts = fn && countsOf(profile, record);
      const position = counts && positions.get(fn);
      if (!counts || position === undefined) return;
      if (reach) this.addReached(fn, counts, reach);
      const { bitmap } = counts;
      counters.startFunction(position, keys.byPosition[position], bitmap ? 2 : 1);
      counters.pair(PLAIN_COUNTS, counts.counters.length);
      for (const count of counts.counters) counters.pair(count % HIGH_WORD, Math.floor(count / HIGH_WORD));
      if (bitmap) counters.pair(bitmap.isOld ? OLD_BITMAP : BITMAP, bitmap.bytes.length);
      for (const byte of bitmap?.bytes ?? []) counters.pair(byte, 0);
    });
    return counters.written();
  }

  private addReached(fn: MappedFunction, counts: ProfileCounts, reach: ReachFinder): void {
    const { regions, paths } = atHome(countFunction(fn, "", { ...counts, bitmap: undefined }));
    const path = this.store.stored(paths[0]);
    const [{ line, column }] = regions;
    const first = firstBranchOf(`${line} ${column} ${regions.length}`);
    const branches = reach.listOf("branches", path);
    regions.filter(isBranch).forEach(({ count, falseCount }, i) => {
      if (count > 0) branches.push(first + 2 * i);
      if (falseCount > 0) branches.push(first + 2 * i + 1);
    });
    const own = linesByRegion(regions.filter(({ file, kind }) => file === 0 && kind <= GAP));
    const lines = reach.listOf("lines", path);
    lines.push(line);
    for (let i = 0; i < own.numbers.length; i++) if (own.counts[i] > 0) lines.push(own.numbers[i]);
  }

  private unitOf(program: Program): ProgramUnit {
    return cached(this.units, program, () => {
      const path = this.store.stored(program.file.absolute);
      const functions = this.functionsOf(program);
      const held = program.lists.flatMap((list) => this.objectFiles.get(list) ?? []);
      const unit: ProgramUnit = {
        path,
        target: `${profilesFolderOf(this.store.build)}/${basename(path)}-${hashOf(path).slice(0, 8)}.profraw`,
        objects: [
          ...[...new Set(held)].map((file) => this.linkedObjectOf(file, withoutSuffix(file))),
          ...(this.lacksObjects(program)
            ? [this.linkedObjectOf(program.file.absolute, program.file.absolute)]
            : []),
        ],
        positions: new Map(functions.map((fn, position) => [fn, position])),
        keys: new FunctionKeys(
          Float64Array.from(functions, (fn) => keyOf(fn, this.store.stored(fn.source.path))),
        ),
        rule: (_, earlier, later) => BIT_SET.merge(earlier, later),
        missesUnwound: false,
        countersIn: (file) => {
          const run = this.quietReader.runsIn(file).find(({ programs }) => programs.includes(program));
          return run && this.countersOf(unit, run);
        },
        encode: (sums) => encode(program, functions, sums),
      };
      return unit;
    });
  }

  /**
   * A program's functions in the order of linking, with those whose maps the linker dropped, which only their object
   * files have.
   */
  private functionsOf(program: Program): MappedFunction[] {
    const order = new Map(program.lists.map((list, position) => [list, position]));
    const dropped = this.unlinked.filter(({ list }) => order.has(list));
    const units = [...new Set([...program.units, ...dropped])];
    return units
      .sort((a, b) => order.get(a.list)! - order.get(b.list)!)
      .flatMap(({ functions }) => functions);
  }

  private lacksObjects({ lists }: Program): boolean {
    return lists.some((list) => !this.objectFiles.has(list));
  }

  /** This reads the object file's own map, as a program keeps only one copy of each inline function. */
  private linkedObjectOf(file: string, path: string): LinkedObject {
    return cached(this.linked, file, () => {
      const [functions, ends] = [new Map<string, number[]>(), new Map<string, number[]>()];
      const parts = orProblem(this.problems, () =>
        withBinary(file, (binary) => readUnits(file, binary, readSourceLists(file, binary))),
      );
      for (const part of parts ?? []) {
        const sources = this.sourcesByList.get(part.list.key) ?? [];
        for (const record = new MapRecord(file, part.functions); record.next();) {
          const source = sources.at(record.source);
          if (!source?.wanted || record.isUnused) continue;
          const { regions } = decodeRegions(record.mapping(), undefined);
          append(functions, this.store.stored(source.path), regions[0].line);
          append(
            ends,
            this.store.stored(source.path),
            bodyOf({ name: "", paths: [], regions, decisions: [] }).endLine,
          );
        }
      }
      return {
        path: this.store.stored(path),
        functions: Object.fromEntries(functions),
        ends: Object.fromEntries(ends),
        inlined: "never",
      };
    });
  }
}

/** A key of a function's name, the hash of its control flow, and its source, which tells static functions apart. */
function keyOf({ nameKey, hashKey }: MappedFunction, source: string): number {
  const high = (Math.floor(nameKey / HIGH_WORD) ^ Math.floor(hashKey / HIGH_WORD)) & (2 ** 21 - 1);
  return high * HIGH_WORD + ((nameKey ^ hashKey ^ hashOfText(source)) >>> 0);
}

function encode({ id }: Program, functions: readonly MappedFunction[], sums: CounterSums): Uint8Array {
  // Functions of one name are told apart by their order, so one that ran needs the others beside it.
  const names = new Set(
    functions.flatMap(({ nameKey }, position) => (sums.functions[position] ? nameKey : [])),
  );
  const written = functions.flatMap(({ unit, at, nameKey }, position): FunctionToWrite[] => {
    if (!names.has(nameKey)) return [];
    const [counts, bitmap] = sums.functions[position] ?? [];
    return [
      {
        identity: unit.records.seek(at).identity,
        counters: counts ? numbersOf(counts) : [],
        bitmap: bitmap && { bytes: Uint8Array.from(numbersOf(bitmap)), isOld: bitmap.kind === OLD_BITMAP },
      },
    ];
  });
  return encodeProfile(id, written);
}

function numbersOf({ words }: SummedSpan): number[] {
  return Array.from({ length: words.length / 2 }, (_, i) => words[2 * i] + HIGH_WORD * words[2 * i + 1]);
}
