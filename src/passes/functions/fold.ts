import { functionId } from "../../coverage/function-id.js";
import type { FunctionPass } from "./judged.js";

/** Makes one function of a template's instances, and of the variants of a constructor or destructor. */
export function foldInstances(): FunctionPass {
  return (fn) => {
    fn.ids = fn.instances.map(({ name }) => functionId(name, fn.plan.startLine, fn.plan.startColumn));
  };
}
