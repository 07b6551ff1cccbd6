import { findGeneratedBranches } from "../../flow/generated.js";
import { WRITTEN } from "../../flow/unwinding.js";
import type { PassContext } from "../context.js";
import { type FunctionPass, leaveOutBranchesOf } from "./judged.js";

const CPP_SOURCE = /\.(cc|cpp|cxx|c\+\+|C)$/;

/** Leaves out the branches that the compiler adds for exceptions and their clean-up. */
export function unwindingBranches({ sources }: PassContext): FunctionPass {
  return (fn) => {
    const isClosingBrace = (line: number): boolean => {
      const source =
        fn.instances[0].name.startsWith("_Z") || CPP_SOURCE.test(fn.path) ? sources.get(fn.path) : undefined;
      const starts = source?.lineStarts ?? [];
      return (
        line <= starts.length &&
        /^\s*\}/.test(source?.bytes.toString("latin1", starts[line - 1], starts[line]) ?? "")
      );
    };
    const kinds = findGeneratedBranches(fn.graph, isClosingBrace);
    for (let block = 0; kinds && block < fn.graph.blockCount; block++)
      if (kinds[block] !== WRITTEN) leaveOutBranchesOf(fn, block, "added by the compiler for exceptions");
  };
}
