import { cached } from "../../base/lists.js";
import type { FunctionPass } from "../../branches/judged.js";
import { functionId } from "../../coverage/function-id.js";
import { nextRow, rowLine } from "../../flow/line-rows.js";
import type { FunctionPlan } from "../../measure/function-plans.js";
import type { MeasuredFunction } from "../../measure/measurement.js";
import type { FunctionPlaces } from "./places.js";

/**
 * Makes one function of a template's instances, of the variants of a constructor or destructor, and of one text
 * that macros gave several names.
 */
export function foldInstances(places: FunctionPlaces): FunctionPass {
  const idsByText = new Map<readonly MeasuredFunction[], Map<string, string>>();
  return (fn) => {
    if (fn.isImplicit) return;
    const { host } = fn;
    const { startLine, startColumn } = host.plan;
    const neighbours = places.startingWith(host.plan);
    const text = neighbours.length > 1 || host.instances.length > 1 ? textKey(host.plan) : undefined;
    const shared =
      text === undefined ? undefined : cached(idsByText, neighbours, () => firstIds(neighbours)).get(text);
    fn.ids = fn.ids.map((name) => shared ?? functionId(name, startLine, startColumn));
  };
}

/** Takes the functions that start at one place. For each text among them, gives the id that sorts first of its instances. */
function firstIds(functions: readonly MeasuredFunction[]): Map<string, string> {
  const ids = new Map<string, string>();
  for (const { plan, instances } of functions) {
    const text = textKey(plan);
    if (text === undefined) continue;
    for (const { name } of instances) {
      const id = functionId(name, plan.startLine, plan.startColumn);
      if (!ids.has(text) || id < ids.get(text)!) ids.set(text, id);
    }
  }
  return ids;
}

/**
 * What tells the texts that start at one place apart. Undefined for a function that a macro defines, as all of those
 * start and end at its call. Where the notes give no end, only equal graphs over several lines are known to be one text.
 */
function textKey({
  startLine,
  startColumn,
  endLine,
  endColumn,
  rows,
  rowsStart,
  rowsEnd,
  number,
}: FunctionPlan): string | undefined {
  if (endLine > 0)
    return endLine > startLine || endColumn > startColumn ? `${endLine}:${endColumn}` : undefined;
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (rowLine(rows, row) > startLine) return `${number}`;
  return undefined;
}
