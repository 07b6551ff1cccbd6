// The runs of LLVM's source-based coverage: which program wrote a profile, and which of its functions each record
// counts.
//
// A function is known by its name and a hash of its control flow, so two programs may well have different functions
// that look the same, such as `main`. Counts therefore go only to the program that wrote them.
import { append, cached } from "../../base/lists.js";
import { counted } from "../../base/words.js";
import { Fields } from "../../binary/binary.js";
import { binariesIn, withWindow } from "../../binary/open.js";
import { type Problem, problemOf } from "../../build/problem.js";
import { basename } from "../../io/paths.js";
import { nameDigest, keyOf } from "../../llvm/digest.js";
import { hashKeyAt, keyAt, sectionBytes } from "../../llvm/map.js";
import {
  BITMAP_BYTES,
  COUNTERS,
  FIRST_BITMAP_BYTE,
  FIRST_COUNTER,
  HASH,
  NAME,
  type LlvmProfile,
  readProfiles,
  RECORD_SIZE,
} from "../../llvm/profile.js";
import { decodeRegions } from "../../llvm/regions.js";
import type { ProfileCounts, MappedFunction, Program, Programs } from "./programs.js";

/** One profile, matched to the functions of its programs. */
export interface ProfileRun {
  profile: LlvmProfile;
  /** One, unless the profile is merged or fits several. */
  programs: Program[];
  /** By record; undefined for one whose function is not wanted, or is in doubt. */
  functions: (MappedFunction | undefined)[];
}

/** What `%m` in `LLVM_PROFILE_FILE` becomes. The runs of all programs that look alike are summed in such a file. */
const POOL_NAME = /\d{12,}_\d+/;
const MAIN = ((digest) => keyOf(digest[0], digest[1]))(nameDigest(Buffer.from("main")));

/** Reads profiles, and pairs them with programs. What cannot be used is added to `problems`. */
export class ProfileReader {
  private readonly programs: readonly Program[];
  private readonly byName = new Map<Program | Programs, Map<number, MappedFunction[]>>();
  /** The latest run of each program. Its other runs nearly always have the same records. */
  private readonly latest = new Map<Program, ProfileRun>();
  /** The records that each program holds, which its profiles repeat. */
  private readonly ownRecords = new Map<Program, Fields[]>();

  constructor(
    private readonly build: Programs,
    private readonly problems: Problem[],
  ) {
    this.programs = build.programs;
  }

  /**
   * The runs in a file: one for the program, and one for each of its shared libraries that wrote into the same file.
   */
  runsIn(path: string): ProfileRun[] {
    try {
      const profiles = withWindow(path, (file) => (file.size > 0 ? readProfiles(file) : []));
      if (profiles.length === 0) this.problems.push({ kind: "empty-profile", file: path });
      return profiles.flatMap((profile) => {
        if (profile.records.length === 0) return [];
        const run = profile.isMerged ? this.pairMerged(profile) : this.pairRaw(profile);
        if (!run) this.problems.push({ kind: "no-program", file: path, ...describeIds(profile) });
        return run ?? [];
      });
    } catch (error) {
      this.problems.push(problemOf(error));
      return [];
    }
  }

  /** Finds the program of a raw profile by its build id, or else by its list of records. Undefined if none fits. */
  private pairRaw(profile: LlvmProfile): ProfileRun | undefined {
    const { file, buildIds } = profile;
    const hasRecords = (program: Program): boolean => this.hasRecordsOf(program, profile);
    let programs = this.programs.filter(({ id }) => buildIds.includes(id));
    if (programs.length === 0)
      programs = this.programs.filter(
        (each) => !(each.hasBuildId && buildIds.length > 0) && hasRecords(each),
      );
    else if (POOL_NAME.test(basename(file))) {
      // A pooled file has the build id of its last writer only. Other programs can have written to it only if `main`
      // ran more than once.
      const size = programs[0].units.length;
      const twins = this.programs.filter((each) => !programs.includes(each) && each.units.length === size);
      if (twins.length > 0 && callsOfMain(profile) > 1) programs = programs.concat(twins.filter(hasRecords));
    }
    if (programs.length === 0) return undefined;
    const [first, ...others] = programs;
    const known = this.latest.get(first);
    const isAsBefore =
      known && Buffer.from(known.profile.records.buffer).equals(Buffer.from(profile.records.buffer));
    const run = { profile, programs, functions: isAsBefore ? known.functions : this.match(first, profile) };
    this.latest.set(first, run);
    if (others.length === 0) return run;
    // Several programs fit. A record still counts if it means the same function in all of them: every record does in a
    // copy of the program, and those of a shared library do in programs that only look alike.
    const alike = others.map((program) => this.match(program, profile));
    const isCertain = (fn: MappedFunction | undefined, i: number): boolean =>
      alike.every((other) => isSameText(fn, other[i]));
    if (run.functions.every(isCertain)) return run;
    const detail = `fits ${programs.map((program) => program.file.path).join(" and ")}`;
    this.problems.push({ kind: "ambiguous-program", file, detail });
    return { ...run, functions: run.functions.map((fn, i) => (isCertain(fn, i) ? fn : undefined)) };
  }

  /**
   * The function of each record of a profile. Static functions in files of the same base name may have the same name.
   * Each has a record, in the order of linking, but the linker keeps only the first one's map. The maps that it dropped
   * are found in other programs, or in object files.
   */
  private match(program: Program, { records }: LlvmProfile): ProfileRun["functions"] {
    const byName = this.functionsOf(program);
    const taken = new Set<MappedFunction>();
    const dropped = (i: number): MappedFunction | undefined =>
      (this.functionsOf(this.build).get(records[i * RECORD_SIZE + NAME]) ?? [])
        .filter(
          (fn) => fn.hashKey === records[i * RECORD_SIZE + HASH] && program.lists.includes(fn.unit.list),
        )
        .filter((fn) => !byName.get(fn.nameKey)?.some((own) => isSameText(own, fn)) && !taken.has(fn))
        .sort((a, b) => program.lists.indexOf(a.unit.list) - program.lists.indexOf(b.unit.list))
        .at(0);
    return Array.from({ length: records.length / RECORD_SIZE }, (_, i) => {
      const namesakes = byName.get(records[i * RECORD_SIZE + NAME]) ?? [];
      const fitting = namesakes.filter(({ hashKey }) => hashKey === records[i * RECORD_SIZE + HASH]);
      // The copies of a header's function share one map.
      const fn = fitting.find((each) => !taken.has(each)) ?? fitting.find(isInHeader) ?? dropped(i);
      if (fn) taken.add(fn);
      return fn;
    });
  }

  /**
   * Pairs a merged profile, which has summed the records of one name and hash, whichever programs they came from. So a
   * record counts only where all functions of that name and hash are the same one.
   */
  private pairMerged(profile: LlvmProfile): ProfileRun | undefined {
    const { file, records, buildIds } = profile;
    // A profile that lists build ids, as those of ELF programs do, rules out the programs that have another one.
    const listed = this.programs.filter(({ id }) => buildIds.includes(id));
    const isRuledOut = (program: Program): boolean =>
      buildIds.length > 0 && program.hasBuildId && !listed.includes(program);
    const programs = this.programs.filter((program) => !isRuledOut(program));
    const lists = new Set(programs.flatMap((program) => program.lists));
    let [changed, ambiguous] = [0, 0];
    const hashes = new Map<number, number[]>();
    for (let at = 0; at < records.length; at += RECORD_SIZE)
      append(hashes, records[at + NAME], records[at + HASH]);
    const functions = Array.from({ length: records.length / RECORD_SIZE }, (_, i) => {
      const name = records[i * RECORD_SIZE + NAME];
      const namesakes = (this.functionsOf(this.build).get(name) ?? []).filter(({ unit }) =>
        lists.has(unit.list),
      );
      const fitting = namesakes.filter(({ hashKey }) => hashKey === records[i * RECORD_SIZE + HASH]);
      if (namesakes.length > 0 && !namesakes.some(({ hashKey }) => hashes.get(name)!.includes(hashKey)))
        changed++;
      if (fitting.every((fn) => isSameText(fn, fitting[0]))) return fitting.at(0);
      if (hasRun(profile, i)) ambiguous++;
      return undefined;
    });
    if (ambiguous === 0 && !functions.some(Boolean)) return undefined;
    if (changed > 0)
      this.problems.push({ kind: "stale", file, detail: `${counted(changed, "function")} of another shape` });
    if (ambiguous > 0) {
      const detail = `${counted(ambiguous, "function")} that several programs have under one name`;
      this.problems.push({ kind: "ambiguous-program", file, detail });
    }
    return { profile, programs, functions };
  }

  private functionsOf(program: Program | Programs): Map<number, MappedFunction[]> {
    return cached(this.byName, program, () => {
      const byName = new Map<number, MappedFunction[]>();
      for (const { functions } of program.units) for (const fn of functions) append(byName, fn.nameKey, fn);
      return byName;
    });
  }

  /**
   * Whether a program holds the profile's records and no others. On Windows, the program's table has an empty record at
   * each end.
   */
  private hasRecordsOf(program: Program, { records, recordBytes }: LlvmProfile): boolean {
    const tables = cached(this.ownRecords, program, () =>
      withWindow(program.file.path, (file) =>
        binariesIn(file)
          .filter((binary) => !program.hasBuildId || binary.buildId() === program.id)
          .map((binary) => new Fields(sectionBytes(binary, "records"), binary.littleEndian)),
      ),
    );
    return tables.some((table) => {
      let at = 0;
      while (at + 8 <= table.bytes.length && table.u64(at) === 0) at += 8;
      const end = at + (records.length / RECORD_SIZE) * recordBytes;
      if (end > table.bytes.length || table.bytes.subarray(end).some(Boolean)) return false;
      for (let own = 0; at < end; at += recordBytes, own += RECORD_SIZE)
        if (keyAt(table, at) !== records[own + NAME] || hashKeyAt(table, at + 8) !== records[own + HASH])
          return false;
      return true;
    });
  }
}

function describeIds({ buildIds, isMerged }: LlvmProfile): Pick<Problem, "detail"> {
  return buildIds.length > 0 && !isMerged ? { detail: `of build id ${buildIds[0]}` } : {};
}

function isInHeader({ source, unit }: MappedFunction): boolean {
  return source !== unit.sources[unit.main];
}

/**
 * Whether two functions start on the same line of the same source. One inline function may be in a different unit of
 * each program, as the linker keeps the first copy that it meets.
 */
function isSameText(a: MappedFunction | undefined, b: MappedFunction | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  const lineOf = ({ unit, at }: MappedFunction): number =>
    decodeRegions(unit.records.seek(at).mapping(), undefined).regions[0].line;
  return a.source.path === b.source.path && lineOf(a) === lineOf(b);
}

function callsOfMain({ records, counters }: LlvmProfile): number {
  for (let at = 0; at < records.length; at += RECORD_SIZE)
    if (records[at + NAME] === MAIN) return counters[records[at + FIRST_COUNTER]];
  return 0;
}

function hasRun({ records, counters }: LlvmProfile, record: number): boolean {
  const first = records[record * RECORD_SIZE + FIRST_COUNTER];
  const end = first + records[record * RECORD_SIZE + COUNTERS];
  for (let at = first; at < end; at++) if (counters[at] > 0) return true;
  return false;
}

/** What one record of a profile counted. Undefined if its function did not run. */
export function countsOf(profile: LlvmProfile, record: number): ProfileCounts | undefined {
  if (!hasRun(profile, record)) return undefined;
  const { records, bitmaps, hasOldBitmaps } = profile;
  const at = record * RECORD_SIZE;
  const counters = new Array<number>(records[at + COUNTERS]);
  for (let i = 0, first = records[at + FIRST_COUNTER]; i < counters.length; i++)
    counters[i] = profile.counters[first + i];
  const firstByte = records[at + FIRST_BITMAP_BYTE];
  const size = records[at + BITMAP_BYTES];
  const bitmap =
    size > 0
      ? { bytes: new Uint8Array(bitmaps.subarray(firstByte, firstByte + size)), isOld: hasOldBitmaps }
      : undefined;
  return { counters, bitmap };
}

/** The sum of two sets of counts of one function. It adds to `total` in place. */
export function addCounts(
  total: ProfileCounts | undefined,
  more: ProfileCounts | undefined,
): ProfileCounts | undefined {
  if (!total || !more) return total ?? more;
  const { counters, bitmap } = total;
  for (let i = 0; i < counters.length && i < more.counters.length; i++) counters[i] += more.counters[i];
  if (bitmap) more.bitmap?.bytes.forEach((byte, i) => (bitmap.bytes[i] |= byte));
  return total;
}
