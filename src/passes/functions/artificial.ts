import type { PassContext } from "../context.js";
import type { FunctionPass } from "./judged.js";

/** Leaves out the functions that the compiler marks as its own, as gcov does. */
export function artificialFunctions({ options }: PassContext): FunctionPass {
  const separates = options.raw === true || options.separateInstances === true;
  return (fn) => {
    // Unlike gcov, clang's own tool counts them.
    if (fn.plan.artificial && !(fn.plan.clang && separates)) fn.leftOut = "made by the compiler";
  };
}
