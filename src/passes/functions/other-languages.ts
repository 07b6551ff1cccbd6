import type { FunctionPass } from "../../branches/judged.js";
import { MADE_BY_COMPILER } from "../../branches/witness.js";
import {
  isAdaBarrier,
  isAdaBinder,
  isAdaLockWrapper,
  isAddedByFortran,
} from "../../source/names/generated.js";

/**
 * Tells the programmer's functions from the compiler's in Fortran and Ada, where the mark of an artificial
 * function does not: gfortran leaves it off its own, and GNAT puts it on task, protected and generic bodies.
 */
export function fortranAndAda(): FunctionPass {
  return (fn) => {
    const { path, language, plan } = fn;
    const { name } = fn.instances[0];
    if (
      name.startsWith("__") &&
      isAddedByFortran(name) &&
      (name.includes("_MOD_") || language.endsWith("fortran"))
    )
      fn.leftOut = { kind: "generated", by: "gfortran for a type" };
    if (language !== "ada") return;
    if (isAdaBinder(path)) fn.leftOut = { kind: "generated", by: "GNAT's binder" };
    else if (!plan.artificial) return;
    // What GNAT makes from no body of the programmer's has no place in the source.
    else if (plan.startLine === 0 || isAdaLockWrapper(name)) fn.leftOut = MADE_BY_COMPILER;
    else fn.isPart = isAdaBarrier(name);
  };
}
