// Keeps the branches of a very large report packed. As objects they are two thirds of the model, and every pass and
// format needs only those of one file at a time. Such a file has a getter for `branches`, so most code need not know of
// this.
import { type Packed, Packer, Unpacker } from "../base/packing.js";
import { limitGarbage } from "../io/heap.js";
import { needsJoining } from "./join-branches.js";
import { type BranchSet, coveredAmong, type FileCoverage } from "./model.js";
import { packSets, unpackSets } from "./packed-sets.js";

/** How many sets of branches a report holds unpacked. That is enough for a project of the size of git. */
export const PLAIN_SETS = 50_000;

/** The branches of one file, with the answers for which they would otherwise be unpacked most often. */
export interface PackedBranches {
  sets: Packed;
  /** How many branches there are, and how many of them were taken. */
  total: number;
  covered: number;
  needsJoining: boolean;
}

/**
 * The key of a file's `PackedBranches`. The property is not enumerable, so a copy that unpacks them leaves it behind.
 */
const PACKED = Symbol("packed branches");

/** The branches that were asked for last. A file gives the same objects until another's are asked for. */
let latest: { packed: PackedBranches; sets: BranchSet[] } | undefined;

/** Takes the files of one report as they are made. */
export class Compactor {
  private sets = 0;

  /** Without `plainSets`, no file is packed. */
  constructor(private readonly plainSets = Infinity) {}

  /** Gives an equal file. Once the report is large, its branches are packed. */
  readonly keep = (file: FileCoverage): FileCoverage => {
    if (packedBranchesOf(file)) return this.plainSets === Infinity ? { ...file } : file;
    this.sets += file.branches.length;
    return this.sets > this.plainSets ? compacted(file) : file;
  };
}

/** An equal file whose branches are packed, and unpacked whenever they are read. */
export function compacted(file: FileCoverage): FileCoverage {
  const { branches } = file;
  if (branches.length === 0) return file;
  const out = new Packer();
  packSets(out, branches);
  const packed = { sets: out.finish(), total: 0, covered: 0, needsJoining: needsJoining(branches) };
  for (const { counts } of branches) {
    packed.total += counts.length;
    packed.covered += coveredAmong(counts);
  }
  return withPackedBranches(file, packed);
}

export function packedBranchesOf(file: FileCoverage): PackedBranches | undefined {
  return (file as { [PACKED]?: PackedBranches })[PACKED];
}

/** A copy of `file` that has these branches in place of its own. */
export function withPackedBranches(file: FileCoverage, packed: PackedBranches): FileCoverage {
  return Object.defineProperties(
    { ...file },
    { branches: { get: unpackBranches }, [PACKED]: { value: packed } },
  );
}

/** The file itself, or for one with packed branches, a copy that has none. */
export function withoutPackedBranches(file: FileCoverage): FileCoverage {
  if (!packedBranchesOf(file)) return file;
  const fields = Object.keys(file).map((key) => [
    key,
    key === "branches" ? [] : file[key as keyof FileCoverage],
  ]);
  return Object.fromEntries(fields) as FileCoverage;
}

/** Use this in place of `{ ...file, ...fields }`, which would unpack the branches for good. */
export function changed(file: FileCoverage, fields: Partial<Omit<FileCoverage, "branches">>): FileCoverage {
  const copy = { ...withoutPackedBranches(file), ...fields };
  const packed = packedBranchesOf(file);
  return packed ? withPackedBranches(copy, packed) : copy;
}

function unpackBranches(this: FileCoverage): BranchSet[] {
  const packed = packedBranchesOf(this)!;
  if (latest?.packed !== packed) {
    limitGarbage();
    latest = { packed, sets: unpackSets(new Unpacker(packed.sets)) };
  }
  return latest.sets;
}
