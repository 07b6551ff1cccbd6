// The plans of LLVM's source-based coverage: the coverage maps in a build's programs and libraries.
//
// A unit is what one compiled file gave to a program. The programs that link one library hold the same units, which are
// kept once. A function stays as the bytes of its record until its source is judged.
import { createHash } from "node:crypto";
import { FormatError } from "../../base/error.js";
import { append, cached } from "../../base/lists.js";
import { type Binary, Fields, type FileWindow } from "../../binary/binary.js";
import { binariesIn, withWindow } from "../../binary/open.js";
import { type Layout, LayoutRecorder } from "../../build/layout.js";
import type { LocateOptions } from "../../build/locate.js";
import { type Problem, problemOf } from "../../build/problem.js";
import type { BinaryFile } from "../../build/programs.js";
import { mainSource, recordedNames } from "../../build/source-names.js";
import { deletionTest } from "../../build/tracked.js";
import { basename } from "../../io/paths.js";
import type { Blob } from "../../llvm/cursor.js";
import {
  MapRecord,
  pathsOf,
  readNameBlobs,
  readSourceLists,
  readUnits,
  type SourceList,
  type UnitBytes,
} from "../../llvm/map.js";
import type { Bitmap } from "../../llvm/mcdc.js";
import { decodeRegions } from "../../llvm/regions.js";
import { bodiesInPlace } from "../../source/bodies.js";
import { SourceStore } from "../../source/store.js";
import { type MeasuredSource, SourceTable } from "../source-table.js";

export interface Program {
  file: BinaryFile;
  /** Its build id. One that has none gets a digest of its map, which only the profiles that tsgcov writes can carry. */
  id: string;
  hasBuildId: boolean;
  /** In the order that they were linked. */
  units: MappedUnit[];
  /** The `key` of the source list of each file that was linked into it. */
  lists: number[];
}

export interface MappedUnit {
  /** The `key` of its source list. An object file has the same as the programs that hold it. */
  list: number;
  /** The newest file that holds it. */
  holder: BinaryFile;
  /**
   * Its sources, by their positions in the list. Position 0 of a list is the working directory, so it is only filled in
   * here.
   */
  sources: MeasuredSource[];
  /** The position of the file that was compiled. */
  main: number;
  /** By those positions, the names as the compiler recorded them. */
  names: string[];
  records: MapRecord;
  /** Its used functions, apart from those in sources that cannot be in the report. */
  functions: MappedFunction[];
  /** Where the records of its unused functions are. Those have no counters, and are most of a C program's. */
  unused: number[];
}

export interface MappedFunction {
  unit: MappedUnit;
  /** The position of its record in the unit's `records`. */
  at: number;
  nameKey: number;
  hashKey: number;
  source: MeasuredSource;
  /** Summed over all runs; undefined if it never ran. */
  counts: ProfileCounts | undefined;
}

export interface ProfileCounts {
  counters: number[];
  bitmap: Bitmap | undefined;
}

type PlacedSources = Pick<MappedUnit, "sources" | "main" | "names">;

/** Every program that was linked with the profile runtime holds this text. */
const RUNTIME_MARK = "LLVM_PROFILE_FILE";
const OBJECT_NAME = /\.o(bj)?$/i;
/** How many of a source's functions are looked for in a file that may be that source. */
const SAMPLE = 16;

/** The coverage maps of a build. What cannot be used is added to `problems`. */
export class Programs {
  readonly programs: Program[] = [];
  /** Also those of the objects that no program holds. */
  readonly units: MappedUnit[] = [];
  /** The lists of function names, each once. */
  readonly names: Blob[] = [];
  /** The `key` of each source list that some program has. */
  readonly linked = new Set<number>();
  private readonly table = new SourceTable();
  private readonly recorder: LayoutRecorder;
  private readonly deletionOf = deletionTest();
  private readonly lastBuiltAt: number;
  private readonly placed = new Map<number, PlacedSources | undefined>();
  private readonly unitsByList = new Map<number, { unit: MappedUnit; bytes: Buffer }[]>();
  private readonly namesBySize = new Map<number, Blob[]>();

  constructor(
    files: readonly BinaryFile[],
    options: LocateOptions,
    private readonly problems: Problem[],
  ) {
    this.recorder = new LayoutRecorder(options, problems);
    this.lastBuiltAt = files.reduce((latest, { builtAt }) => Math.max(latest, builtAt), 0);
    const objects = new Set(files.filter(({ path }) => OBJECT_NAME.test(path)));
    for (const file of files) {
      if (objects.has(file)) continue;
      this.open(file, (binary) =>
        binary.kind === "linked" ? this.addProgram(file, binary) : objects.add(file),
      );
    }
    const mains = [...this.placed.values()].flatMap((each) => (each ? basename(each.names[each.main]) : []));
    const namesakes = new Set(mains.sort().filter((name, i) => name === mains[i - 1]));
    for (const file of objects) this.open(file, (binary) => this.addObject(file, binary, namesakes));
  }

  get sources(): MeasuredSource[] {
    return this.table.all;
  }

  get layout(): Layout {
    return this.recorder.layout;
  }

  private open(file: BinaryFile, use: (binary: Binary) => unknown): void {
    try {
      withWindow(file.path, (window) => {
        for (const binary of binariesOrNone(window, file.isNamed)) if (binary.kind !== "other") use(binary);
      });
    } catch (error) {
      // A file that cannot be opened need not be a program, so it is a problem only if the user named it. If it is a
      // program that ran, its profile is reported as fitting none.
      const problem = problemOf(error);
      if (problem.kind !== "unreadable" || file.isNamed) this.problems.push(problem);
    }
  }

  private addProgram(file: BinaryFile, binary: Binary): void {
    const lists = readSourceLists(file.path, binary);
    if (lists.length === 0) {
      if (file.isNamed)
        throw new FormatError(file.path, "it has no coverage map; compile with -fcoverage-mapping");
      return;
    }
    const parts = readUnits(file.path, binary, lists);
    this.addNames(file, binary);
    const units = parts.flatMap((part) => this.unitOf(file, part) ?? []);
    for (const { key } of lists) this.linked.add(key);
    const buildId = binary.buildId();
    const id =
      buildId ??
      parts.reduce((hash, { functions }) => hash.update(functions.bytes), createHash("md5")).digest("hex");
    this.programs.push({
      file,
      id,
      hasBuildId: buildId !== undefined,
      units,
      lists: lists.map(({ key }) => key),
    });
  }

  /**
   * Adds what an object file has beyond the programs. An object that no program holds, such as an unused member of a
   * library, counts as code that never ran. One that is linked adds nothing, unless another compiled file has the same
   * base name (`namesakes`). The linker takes static functions of one name in such files for the same function, and
   * keeps only the first one's map.
   */
  private addObject(file: BinaryFile, binary: Binary, namesakes: ReadonlySet<string>): void {
    const lists = readSourceLists(file.path, binary);
    const isWhole = ({ key }: SourceList): boolean => {
      const placed = this.placed.get(key);
      return placed !== undefined && !namesakes.has(basename(placed.names[placed.main]));
    };
    if (lists.every(isWhole)) return;
    for (const part of readUnits(file.path, binary, lists)) {
      const rest = this.linked.has(part.list.key) ? this.droppedByLinker(file, part) : part;
      if (rest && this.unitOf(file, rest)) this.addNames(file, binary);
    }
  }

  /** The static functions of a linked object's own source that no program has a map of. */
  private droppedByLinker(file: BinaryFile, { list, functions }: UnitBytes): UnitBytes | undefined {
    const placed = this.place(file, { list, functions });
    if (!placed) return undefined;
    const main = placed.sources[placed.main];
    const linked = this.units.filter(({ sources }) => sources.includes(main));
    const known = new Set(
      linked.flatMap((unit) => unit.functions.flatMap((fn) => (fn.source === main ? fn.nameKey : []))),
    );
    const records: Buffer[] = [];
    for (const record = new MapRecord(file.path, functions); record.next();)
      if (!known.has(record.nameKey) && !record.isUnused && record.source === placed.main)
        records.push(record.bytes);
    return records.length > 0
      ? { list, functions: new Fields(Buffer.concat(records), functions.littleEndian) }
      : undefined;
  }

  private addNames(file: BinaryFile, binary: Binary): void {
    for (const blob of readNameBlobs(file.path, binary)) {
      if (this.namesBySize.get(blob.size)?.some(({ bytes }) => bytes.equals(blob.bytes))) continue;
      // A copy, so that the rest of the section can be freed.
      const kept = { ...blob, bytes: Buffer.from(blob.bytes) };
      append(this.namesBySize, blob.size, kept);
      this.names.push(kept);
    }
  }

  /**
   * The unit for one compiled file's part of a map, which is shared by all programs with the same bytes there.
   * Undefined for a build system's test of the compiler, and for what an earlier build left behind.
   */
  private unitOf(file: BinaryFile, part: UnitBytes): MappedUnit | undefined {
    const list = part.list.key;
    const known = this.unitsByList.get(list)?.find(({ bytes }) => bytes.equals(part.functions.bytes))?.unit;
    if (known && file.builtAt > known.holder.builtAt) known.holder = file;
    const placed = known ? undefined : this.place(file, part);
    if (!placed) return known;
    const bytes = Buffer.from(part.functions.bytes);
    const records = new MapRecord(file.path, new Fields(bytes, part.functions.littleEndian));
    const unit: MappedUnit = { ...placed, list, holder: file, records, functions: [], unused: [] };
    while (records.next()) {
      const position = records.source;
      const source = position > 0 ? placed.sources.at(position) : undefined;
      if (!source) throw records.mapping().damage("a function lies in a source that is not listed");
      if (!source.wanted) continue;
      source.builtAt = Math.min(source.builtAt, file.builtAt);
      const { at } = records;
      if (records.isUnused) unit.unused.push(at);
      else
        unit.functions.push({
          unit,
          at,
          nameKey: records.nameKey,
          hashKey: records.hashKey,
          source,
          counts: undefined,
        });
    }
    append(this.unitsByList, list, { unit, bytes });
    this.units.push(unit);
    return unit;
  }

  /**
   * No build deletes the objects and programs of a source that was renamed or removed. A missing source alone is no
   * evidence, as it may lie on another machine. `missing` has the paths where the compiled file should be.
   */
  private isLeftBehind({ path, absolute, builtAt }: BinaryFile, missing: readonly string[]): boolean {
    const { records } = this.recorder.locator;
    // Until the project is built again, a file that git still lists may only have been put aside.
    const isDeleted = (source: string): boolean =>
      this.deletionOf(source) === "staged" ||
      (this.deletionOf(source) !== undefined && builtAt < this.lastBuiltAt);
    const deleted = missing.find(isDeleted);
    const isDropped = OBJECT_NAME.test(path) && records.hasDropped(absolute);
    if (deleted === undefined && !isDropped) return false;
    const detail = deleted ? `${deleted} was deleted or renamed` : "the build has no rule for it any more";
    this.problems.push({ kind: "outdated-program", file: path, detail });
    return true;
  }

  /** Finds the sources of a unit on the disk, once for each source list. */
  private place(file: BinaryFile, part: UnitBytes): PlacedSources | undefined {
    return cached(this.placed, part.list.key, () => {
      const [cwd, ...written] = pathsOf(file.path, part.list);
      if (written.length === 0) throw new FormatError(file.path, "its coverage map lists no source");
      const { names, recordedCwd } = recordedNames(written, cwd);
      const main = mainSource(names, file.absolute);
      const likeness = (source: number, path: string): number | undefined =>
        bodiesAt(file, part, source + 1, path);
      const compilation = { file: file.path, isLinked: true, names, recordedCwd, main, likeness };
      const found = this.recorder.locator.locate(compilation, file.absolute);
      if (
        this.isLeftBehind(file, found.missing ?? []) ||
        !this.recorder.add(compilation, file.absolute, found)
      )
        return undefined;
      const object = { notes: file.absolute, unit: found.main, cwd: found.cwd };
      const { numbers } = this.table.mapOf(
        found.paths.map((path) => ({
          path,
          wanted: this.recorder.mayBeReported(path),
          builtAt: file.builtAt,
          object,
        })),
      );
      const sources = Array.from(numbers, (number) => this.table.all[number]);
      // A list names only the files that hold a region.
      for (const source of sources) source.hasCode = true;
      return { sources: [sources[main], ...sources], main: main + 1, names: [cwd, ...names] };
    });
  }
}

/**
 * The binaries in a file. A tree may hold broken binaries of any kind, such as a parser's test data, so damage is an
 * error only in a file that was named or was built for coverage.
 */
function binariesOrNone(window: FileWindow, isNamed: boolean): Binary[] {
  try {
    return binariesIn(window);
  } catch (error) {
    if (!(error instanceof FormatError) || isNamed) throw error;
    if (window.read(0, window.size, "its end").includes(RUNTIME_MARK)) throw error;
    return [];
  }
}

/** How many functions of a source lie where they should in the file at `path`. Undefined if it has none. */
function bodiesAt(
  file: BinaryFile,
  { functions }: UnitBytes,
  source: number,
  path: string,
): number | undefined {
  const bodies = [];
  for (const record = new MapRecord(file.path, functions); bodies.length < SAMPLE && record.next();)
    if (record.source === source) bodies.push(decodeRegions(record.mapping(), undefined).regions[0]);
  const text = bodies.length > 0 ? new SourceStore().get(path) : undefined;
  return bodies.length === 0 ? undefined : text ? bodiesInPlace(text, bodies) : 0;
}
