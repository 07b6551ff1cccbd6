// The names that other tools' reports give to functions: mangled or demangled, and with no column.
import { templateName } from "../source/names/demangled.js";
import { functionId } from "./function-id.js";
import { withFunctions } from "./merge.js";
import type { FileCoverage } from "./model.js";

/** llvm-cov puts the object's main source before the name of a static function, as in `a.cpp:_ZL3posi`. */
const OBJECT_PREFIX = /^[^(<]*\.[\w+]+[:;](?=[^:;]+$)/;

export function withoutObjectPrefix(name: string): string {
  return name.replace(OBJECT_PREFIX, "");
}

/** Whether this is a C++ name in its readable form. */
export function isDemangled(name: string): boolean {
  return name.includes("(");
}

/** What the instances of one function share, as `functionId`, from a name in either form and its line. */
export function writtenFunctionId(name: string, line: number): string {
  if (!isDemangled(name)) return functionId(name, line, 0);
  const outline = templateName(name);
  return outline.includes("<…>") ? `${outline}@${line}:0` : name;
}

/** Another tool's report has a function for each name. This folds them as a build's are, or only cleans the names. */
export function foldFunctions(file: FileCoverage, foldInstances: boolean): FileCoverage {
  return withFunctions(file, (fn) => {
    const name = withoutObjectPrefix(fn.name);
    const id = foldInstances ? writtenFunctionId(name, fn.line) : name;
    return id === fn.id ? fn : { ...fn, id, name, instances: [{ name, count: fn.count }] };
  });
}
