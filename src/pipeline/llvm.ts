// The steps of a report that only LLVM's source-based coverage needs. They load when there is some.
import { append } from "../base/lists.js";
import type { FileCoverage } from "../coverage/model.js";
import type { CountedFunction } from "../llvm/regions.js";
import { functionsBySource } from "../measure/llvm/build.js";
import type { Programs } from "../measure/llvm/programs.js";
import type { PassContext } from "../passes/context.js";
import { judgeRegions } from "../passes/regions/index.js";

/** `exported` are the functions of llvm-cov's JSON. Gives files by their absolute paths, which may repeat. */
export function judgeLlvm(
  programs: Programs | undefined,
  exported: readonly CountedFunction[],
  context: PassContext,
  keep: (file: FileCoverage) => FileCoverage,
): FileCoverage[] {
  const { isReported, problems } = context;
  const raw = context.options.raw === true;
  // llvm-cov counts the lines of a macro at its definition, whichever source the function that calls it lies in.
  const isWanted = (path: string): boolean => raw || isReported(path);
  const byPath = new Map<string, CountedFunction[]>();
  for (const fn of exported) if (isWanted(fn.paths[0])) append(byPath, fn.paths[0], fn);
  const built = programs
    ? judgeRegions(functionsBySource(programs, { isWanted, raw }, problems), context, keep)
    : [];
  return built.concat(judgeRegions(byPath.values(), context, keep));
}
