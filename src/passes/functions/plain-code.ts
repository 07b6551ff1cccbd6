import { nextRun, runBlock, runLines, runSource } from "../../gcno/locations.js";
import { holdsNoDecision, namesFunction } from "../../source/statements.js";
import type { PassContext } from "../context.js";
import { type FunctionPass, leaveOutBranchesOf, stillBranches } from "./judged.js";

const CPP_SOURCE = /\.(cc|cpp|cxx|c\+\+|C)$/;

/** Leaves out the branches of C++ statements in which the programmer wrote no decision. */
export function plainStatements({ measurement, sources }: PassContext): FunctionPass {
  const texts = new Map<number, string[]>();
  const linesOf = (source: number): string[] => {
    const { path, wanted } = measurement.sources[source];
    if (!texts.has(source)) texts.set(source, (wanted && sources.get(path)?.text.split("\n")) || []);
    return texts.get(source)!;
  };
  return (fn) => {
    const { plan, graph } = fn;
    const { name } = fn.instances[0];
    if (!graph.hasTests || !(name.startsWith("_Z") || CPP_SOURCE.test(fn.path))) return;
    const first = linesOf(plan.source)[plan.startLine - 1] ?? "";
    const isLambda = name.startsWith("_ZZ") && first.includes("[");
    if (!namesFunction(first, name) && !/\boperator\b/.test(first) && !isLambda) return;
    const isPlain = new Map<number, boolean>();
    for (let run = plan.locationsStart; run < plan.locationsEnd; run = nextRun(plan.locations, run)) {
      const block = runBlock(plan.locations, run);
      if (!stillBranches(fn, block) || isPlain.get(block) === false) continue;
      const lines = runLines(plan.locations, run);
      // A function's first block also lists the line of its signature.
      const own = lines.some((line) => line > plan.startLine)
        ? lines.filter((line) => line !== plan.startLine)
        : lines;
      isPlain.set(
        block,
        own.every((line) => holdsNoDecision(linesOf(runSource(plan.locations, run)), line)),
      );
    }
    for (const [block, plain] of isPlain)
      if (plain) leaveOutBranchesOf(fn, block, "no decision is written there");
  };
}
