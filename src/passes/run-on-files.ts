import type { Coverage, FileCoverage } from "../coverage/model.js";
import { resolve } from "../io/paths.js";
import type { LeftOut, PassContext } from "./context.js";
import { FILE_PASSES } from "./order.js";

export async function runFilePasses(coverage: Coverage, context: PassContext): Promise<Coverage> {
  for (const { reason, run } of FILE_PASSES) {
    const before = coverage;
    coverage = await run(before, context);
    if (reason && context.onLeftOut)
      for (const item of lostBetween(before, coverage, reason)) context.onLeftOut(item);
  }
  return coverage;
}

/** What a pass on files has left out. */
function* lostBetween(before: Coverage, after: Coverage, reason: string): Generator<LeftOut> {
  const linesOf = (file: FileCoverage | undefined): Record<LeftOut["what"], number[]> => ({
    function: file?.functions.map(({ line }) => line) ?? [],
    line: file?.lines.numbers ?? [],
    branch: file?.branches.flatMap(({ line, counts }) => counts.map(() => line)) ?? [],
  });
  for (const file of before.files) {
    const [had, has] = [file, after.files.find(({ path }) => path === file.path)].map(linesOf);
    for (const what of ["function", "line", "branch"] as const) {
      let next = 0;
      for (const line of had[what]) {
        if (has[what][next] === line) next++;
        else yield { path: resolve(before.root, file.path), line, what, reason };
      }
    }
  }
}
