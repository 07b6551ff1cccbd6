// Other tools name functions and list branches in their own ways. This pass finds those that two inputs both have.
import { grouped } from "../base/lists.js";
import { keepBranches, withoutCallBranches } from "../coverage/exclude.js";
import { isDemangled, writtenFunctionId } from "../coverage/foreign-names.js";
import { inOrder, withFunctions } from "../coverage/merge.js";
import {
  type BranchSet,
  type Coverage,
  type FileCoverage,
  type FunctionCoverage,
} from "../coverage/model.js";
import type { Demangle } from "../io/demangle.js";
import type { PassOptions } from "./context.js";

export async function matchImported(
  coverage: Coverage,
  { separateInstances }: PassOptions,
): Promise<Coverage> {
  let { files } = coverage;
  const withDemangled = files.filter(({ functions }) => functions.some(hasDemangledName));
  if (withDemangled.length > 0) {
    const { demangler } = await import("../io/demangle.js");
    const demangle = await demangler(withDemangled.flatMap(({ functions }) => functions.flatMap(namesOf)));
    files = files.map((file) => matchDemangled(file, demangle, !separateInstances));
  }
  return { ...coverage, files: files.map(matchBranches) };
}

function namesOf({ instances }: FunctionCoverage): string[] {
  return instances.map(({ name }) => name);
}

function hasDemangledName({ name }: FunctionCoverage): boolean {
  return isDemangled(name);
}

/** Gives a function with a demangled name the `id` and the names that it has in an input with mangled ones. */
function matchDemangled(file: FileCoverage, demangle: Demangle, foldInstances: boolean): FileCoverage {
  if (!file.functions.some(hasDemangledName)) return file;
  // Demanglers differ in their spaces, and some tools put "()" after the name of a C function.
  const keyOf = (readable: string): string => readable.replace(/\s|\(\)$/g, "");
  const byName = new Map<string, { id: string; name: string }>();
  const byTemplate = new Map<string, Set<string>>();
  for (const { id, line, instances } of file.functions.filter((fn) => !hasDemangledName(fn))) {
    // The variants of a destructor read the same, and the one that was called is the likeliest.
    for (const { name } of instances.toSorted((a, b) => a.count - b.count)) {
      byName.set(keyOf(demangle(name)), { id, name });
      const template = keyOf(writtenFunctionId(demangle(name), line));
      if (foldInstances) byTemplate.set(template, (byTemplate.get(template) ?? new Set<string>()).add(id));
    }
  }
  return withFunctions(file, (fn) => {
    if (!hasDemangledName(fn)) return fn;
    const matches = fn.instances.map(({ name }) => byName.get(keyOf(name)));
    const templates = [...(byTemplate.get(keyOf(fn.id)) ?? [])];
    const id = matches.find(Boolean)?.id ?? (templates.length === 1 ? templates[0] : undefined);
    if (id === undefined) return fn;
    return {
      ...fn,
      id,
      instances: fn.instances.map(({ name, count }, i) => ({ name: matches[i]?.name ?? name, count })),
    };
  });
}

/** Trims a report's sets of branches to fit the build's on the same line, so that a later pass can add them. */
function matchBranches(file: FileCoverage): FileCoverage {
  const needsMatch = ({ owner, throws }: BranchSet): boolean => owner === "" && throws.length > 0;
  if (!file.branches.some(needsMatch)) return file;
  const branches = grouped(file.branches, ({ line }) => line).flatMap((sets) => {
    if (sets.length === 1 || !sets.some(needsMatch)) return sets;
    const built = new Set(sets.filter(({ owner }) => owner !== "").map(({ counts }) => counts.length));
    return sets.map((set) => asInBuild(set, built));
  });
  return inOrder({ ...file, branches });
}

/** A build leaves out the two branches of a call that returns or throws. So does a set that then fits the build's. */
function asInBuild(set: BranchSet, builtLengths: ReadonlySet<number>): BranchSet {
  if (set.owner !== "" || set.throws.length === 0 || builtLengths.has(set.counts.length)) return set;
  const rest = withoutCallBranches(set);
  return [rest, withoutRepeatedTest(rest)].find(({ counts }) => builtLengths.has(counts.length)) ?? set;
}

/** GCC may test the result of `f() || g()` again. That comes after the terms, and runs as often as the first. */
function withoutRepeatedTest(set: BranchSet): BranchSet {
  const { length } = set.counts;
  const timesRun = (first: number): number => (set.counts[first] ?? 0) + (set.counts[first + 1] ?? 0);
  return length >= 6 && timesRun(0) === timesRun(length - 2) ? keepBranches(set, (i) => i < length - 2) : set;
}
