// Keeps the branches of a very large report packed. As objects they are two thirds of the model, and every pass and format
// needs only those of one file at a time.
import type { Packed } from "../base/packing.js";
import { limitGarbage } from "../io/heap.js";
import { emptyFile, type FileCoverage } from "./model.js";
import { packFiles, unpackFiles } from "./packed.js";

/** How many sets of branches a report holds unpacked. That is enough for a project of the size of git. */
export const PLAIN_SETS = 50_000;

/** The branches that were asked for last. A file gives the same objects until another's are asked for. */
let latest: { packed: Packed; branches: FileCoverage["branches"] } | undefined;

/** Takes the files of one report as they are made. */
export class Compactor {
  private sets = 0;

  constructor(private readonly plainSets = Infinity) {}

  /** Gives an equal file. Once the report is large, its `branches` are kept packed, and unpacked whenever they are read. */
  readonly keep = (file: FileCoverage): FileCoverage => {
    this.sets += file.branches.length;
    if (this.sets <= this.plainSets || file.branches.length === 0) return file;
    limitGarbage();
    return withPacked(file, packFiles([{ ...emptyFile(""), branches: file.branches }]));
  };
}

/** A function of its own, so that the getter holds on to nothing but `packed`. */
function getterOf(packed: Packed): () => FileCoverage["branches"] {
  return () => {
    if (latest?.packed !== packed) {
      limitGarbage();
      latest = { packed, branches: unpackFiles(packed)[0].branches };
    }
    return latest.branches;
  };
}

function withPacked(file: FileCoverage, packed: Packed): FileCoverage {
  return Object.defineProperty({ ...file }, "branches", { get: getterOf(packed) });
}

/** Use this in place of `{ ...file, ...fields }`, which would unpack the branches for good. */
export function changed(file: FileCoverage, fields: Partial<Omit<FileCoverage, "branches">>): FileCoverage {
  if (!Object.getOwnPropertyDescriptor(file, "branches")!.get) return { ...file, ...fields };
  return Object.assign(
    Object.defineProperties({}, Object.getOwnPropertyDescriptors(file)),
    fields,
  ) as FileCoverage;
}
