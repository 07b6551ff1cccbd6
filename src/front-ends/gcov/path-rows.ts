/** The rows of a listing that describe a function's prime paths. */
import { ARC_THROW } from "../../flow/graph.js";
import { ARC_FALSE, ARC_TRUE } from "../../gcno/notes.js";
import type { Invocation } from "./invocation.js";
import type { PathStep, PrimePath, SolvedFunction } from "./model.js";
import type { PathChoice } from "./options.js";
import { lineText, sourceText } from "./source-text.js";

export const SEPARATOR = "------------------\n";

export function* pathRows(call: Invocation, fn: SolvedFunction): Generator<string> {
  const { options } = call;
  if (!fn.source.dialect.primePaths) return;
  yield fn.pathCount === 0
    ? "path coverage omitted\n"
    : `paths covered ${fn.pathsCovered} of ${fn.pathCount}\n`;
  for (const [title, { steps }] of chosenPaths(fn, options.pathsAsLines)) {
    yield `${title} lines${steps.map((step) => lastLines(fn, step)).join("")}\n`;
  }
  for (const [title, { steps }] of chosenPaths(fn, options.pathsAsSource)) {
    yield `${title}\n${sourceRows(call, fn, steps)}\n`;
  }
}

function* chosenPaths(fn: SolvedFunction, choice: PathChoice): Generator<[string, PrimePath]> {
  for (const [number, path] of fn.paths.entries()) {
    if (!(path.covered ? choice.covered : choice.uncovered)) continue;
    yield [`path ${number} ${path.covered ? "covered" : "not covered"}:`, path];
  }
}

function lastLines(fn: SolvedFunction, step: PathStep): string {
  return step.locations
    .map(
      ({ source, lines }) =>
        ` ${source === fn.source ? "" : `${source.name}:`}${lines.at(-1)}${wayOut(step)}`,
    )
    .join("");
}

function sourceRows(call: Invocation, fn: SolvedFunction, steps: PathStep[]): string {
  let rows = "";
  let current = fn.source;
  for (const step of steps) {
    for (const { source, lines } of step.locations) {
      const text = sourceText(source, call);
      rows += text.notice;
      if (source !== current)
        rows += source === fn.source ? SEPARATOR : `== inlined from ${source.name} ==\n`;
      current = source;
      for (const [index, line] of lines.entries()) {
        const label = (index === lines.length - 1 ? wayOut(step) : "").padEnd(7);
        const place = `BB ${String(step.block).padStart(2)}: ${label} ${String(line).padStart(3)}`;
        // gcov aborts at a line that the source lacks.
        rows += `${place}:${lineText(text.lines, line) ?? "/*EOF*/"}\n`;
      }
    }
  }
  return rows;
}

function wayOut({ exitFlags }: PathStep): string {
  if (exitFlags & ARC_TRUE) return "(true)";
  if (exitFlags & ARC_FALSE) return "(false)";
  return exitFlags & ARC_THROW ? "(throw)" : "";
}
