// Makes one function of all that one text was compiled to: the instances of a template, a header's static function in
// each compiled file, and a text that macros gave several names.
import { append } from "../../base/lists.js";
import { functionId } from "../../coverage/function-id.js";
import { withoutFilePrefix } from "../../llvm/names.js";
import { bodyOf, type CountedFunction } from "../../llvm/regions.js";
import type { CodeText } from "./text.js";

/** The functions of one source, each with its `id` and its instances. One that is defined in two places comes twice. */
export function foldByText(
  functions: readonly CountedFunction[],
  text: CodeText | undefined,
  separatesInstances = false,
): [id: string, instances: CountedFunction[]][] {
  const byPlace = new Map<number, CountedFunction[]>();
  for (const fn of functions) {
    const { line, column } = fn.name.startsWith("_R") ? fn.regions[0] : bodyOf(fn);
    append(byPlace, line * 2 ** 12 + column, fn);
  }
  return [...byPlace.values()].flatMap((all) => {
    // Where the text was compiled under one name, the records that call it unused under another are dropped.
    const alike = all.length > 1 && all.some((fn) => !fn.isUnused) ? all.filter((fn) => !fn.isUnused) : all;
    const ids = alike.map((fn) => (separatesInstances ? withoutFilePrefix(fn.name) : idOf(fn)));
    if (alike.length === 1 || (!separatesInstances && text && !isInMacro(text, alike[0].regions[0].line)))
      return [[ids.reduce((a, b) => (a < b ? a : b)), alike]];
    const byId = new Map<string, CountedFunction[]>();
    alike.forEach((fn, i) => append(byId, ids[i], fn));
    return [...byId];
  });
}

/** `functionId` reads only the mangled names of GCC's ABI. With Rust's or Microsoft's, the place alone is the id. */
function idOf({ name: fullName, regions: [{ line, column }] }: CountedFunction): string {
  const name = withoutFilePrefix(fullName);
  return /^(_R|\?)/.test(name) ? `@${line}:${column}` : functionId(name, line, column);
}

/** The functions that a macro defines all lie in its definition, and each call of it makes another. */
function isInMacro(text: CodeText, line: number): boolean {
  const textOf = (number: number): string =>
    text.textOf({ start: text.offsetOf(number, 1), end: text.offsetOf(number + 1, 1) });
  return (
    /^\s*#\s*define\b/.test(textOf(line)) ||
    (line > 1 &&
      textOf(line - 1)
        .trimEnd()
        .endsWith("\\"))
  );
}
