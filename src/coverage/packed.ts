// Files of the model on their way to another thread.
import { type Packed, Packer, Unpacker } from "../base/packing.js";
import {
  type PackedBranches,
  packedBranchesOf,
  withoutPackedBranches,
  withPackedBranches,
} from "./compact.js";
import type { FileCoverage, FunctionCoverage } from "./model.js";
import { packSets, unpackSets } from "./packed-sets.js";

/** Branches that are kept packed go as they are, and are still packed when they arrive. */
export function packFiles(files: readonly FileCoverage[]): Packed {
  const out = new Packer();
  out.list(files, (file) => {
    const { lines, functions, branches, ...rest } = withoutPackedBranches(file);
    out.value(rest);
    out.numbers(lines.numbers);
    out.numbers(lines.counts);
    out.list(functions, (fn) => packFunction(out, fn));
    packSets(out, branches);
    out.value(packedBranchesOf(file));
  });
  return out.finish();
}

export function unpackFiles(packed: Packed): FileCoverage[] {
  const input = new Unpacker(packed);
  return input.list(() => {
    const { path, ...rest } = input.value<Omit<FileCoverage, "lines" | "functions" | "branches">>();
    const file: FileCoverage = {
      path,
      lines: { numbers: input.numbers(), counts: input.numbers() },
      functions: input.list(() => unpackFunction(input)),
      branches: unpackSets(input),
      ...rest,
    };
    const branches = input.value<PackedBranches | undefined>();
    return branches ? withPackedBranches(file, branches) : file;
  });
}

function packFunction(out: Packer, { id, name, line, endLine, count, instances }: FunctionCoverage): void {
  out.value(id);
  out.value(name);
  out.number(line);
  out.number(endLine);
  out.number(count);
  out.list(instances, (instance) => {
    out.value(instance.name);
    out.number(instance.count);
  });
}

function unpackFunction(input: Unpacker): FunctionCoverage {
  return {
    id: input.value(),
    name: input.value(),
    line: input.number(),
    endLine: input.number(),
    count: input.number(),
    instances: input.list(() => ({ name: input.value(), count: input.number() })),
  };
}
