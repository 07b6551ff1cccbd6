// `check` for LLVM's source-based coverage. It pairs the profiles and decodes every function, as a report would.
import type { LocateOptions } from "../../build/locate.js";
import type { LlvmFiles } from "../../build/programs.js";
import { withoutFilePrefix } from "../../llvm/names.js";
import { atHome, type CountedFunction } from "../../llvm/regions.js";
import { functionsBySource, measurePrograms } from "../../measure/llvm/build.js";
import { mayBeInPlace } from "../../source/bodies.js";
import { SourceStore } from "../../source/store.js";
import { type Finding, findingOf, listed } from "./findings.js";

export interface LlvmCheck {
  files: { programs: number; profiles: number; programsNeverRun: number };
  findings: Finding[];
}

const MESSAGES: Partial<Record<string, string>> = {
  "no-program": "no program under these paths wrote it",
  "empty-profile": "its program crashed, was killed or still runs",
};

/** Undefined where the files are none of LLVM's after all. */
export function checkLlvm(files: LlvmFiles, options: LocateOptions): LlvmCheck | undefined {
  const { programs, runsOf, findings: measured } = measurePrograms(files, options);
  const { problems } = measured;
  if (programs.units.length + problems.length === 0) return undefined;
  const findings: Finding[] = [];
  for (const functions of functionsBySource(programs, { isWanted: () => true, raw: false }, problems))
    if (functions.length > 0) findings.push(...checkSource(functions.map(atHome)));
  const distinct = new Map(problems.map((problem) => [`${problem.file} ${problem.detail}`, problem]));
  for (const problem of distinct.values()) {
    const detail = [MESSAGES[problem.kind] ?? [], problem.detail ?? []].flat().join("; it is ");
    findings.push(
      findingOf({
        ...problem,
        kind: problem.kind === "outdated-program" ? "obsolete" : problem.kind,
        detail,
      }),
    );
  }
  const count = programs.programs.length;
  return {
    files: { programs: count, profiles: files.profiles.length, programsNeverRun: count - runsOf.size },
    findings,
  };
}

/** The functions all start in one source. */
function* checkSource(functions: readonly CountedFunction[]): Generator<Finding> {
  const [file] = functions[0].paths;
  const negative = functions.filter(({ regions }) =>
    regions.some(({ count, falseCount }) => count < 0 || falseCount < 0),
  );
  if (negative.length > 0) {
    const names = [...new Set(negative.map(({ name }) => withoutFilePrefix(name)))].sort();
    yield { kind: "flow", file, message: `negative counts in ${listed(names)}`, functions: names };
  }
  const source = new SourceStore().get(file);
  if (!source) {
    yield { kind: "source-missing", file, message: `named by ${functions[0].holder!.path}` };
    return;
  }
  const moved = functions.find(
    ({ holder, regions }) => holder!.builtAt < source.modifiedAt && !mayBeInPlace(source, regions[0]),
  );
  if (moved) {
    const message = `changed since ${moved.holder!.path} was built: line ${moved.regions[0].line} no longer starts a function`;
    yield { kind: "source-newer", file, message };
  }
}
