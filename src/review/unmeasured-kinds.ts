// Tells a file that has no branches, conditions or functions from one in which nobody measured them.
import { someOf } from "../base/words.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { decodeKeepingBytes, readSourceBytes } from "../io/text.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { codeLines, LONGEST_LINE } from "./code-lines.js";
import { GATED_METRICS, type GateKind } from "./gates.js";
import type { IsBuilt } from "./review.js";

/** A decision that no compiler can settle by itself, in C, C++, Fortran or Ada. Constants are written in capitals. */
const DECISION =
  /\b(?:if|IF|while|switch)\b[\s(!*]*(?!sizeof|const|true|false|std::is)[a-z_]|\bfor\s*\(.*[<>:]|[\w)]\s*\?.*:/;
/** clang measures conditions only where a decision has several. */
const SEVERAL_CONDITIONS = /\s&&\s|\|\||\.(?:and|or)\./i;

const ADVICE = {
  branch: "Have the tool that wrote the input measure them, as lcov does with --rc branch_coverage=1.",
  function: "Have the tool that wrote the input list them.",
  condition: "Build with -fcondition-coverage, from GCC 14, or with clang's -fcoverage-mcdc.",
};

/** Why a gate of this kind cannot judge `files`, which are part of `whole`. Undefined if it can. */
export function whyUnmeasured(
  kind: GateKind,
  files: readonly FileCoverage[],
  whole: Coverage,
  isBuilt: IsBuilt,
): string | undefined {
  if (files.every(({ lines, branches }) => lines.numbers.length + branches.length === 0))
    return "there are no lines to cover";
  if (kind === "line") return undefined;
  /** Whether one of some lines matches. Undefined where the text is not there, or cannot say. */
  const holds = (file: FileCoverage, pattern: RegExp, lines: readonly number[]): boolean | undefined => {
    const bytes = readSourceBytes(whole.root, file.path);
    const text = bytes && decodeKeepingBytes(bytes);
    // A marker may have taken out branches that were measured. One for a region or a function may cover any line.
    if (text === undefined || /EXCL_BR_(?!LINE)/.test(text)) return undefined;
    const [code, written] = [codeLines(text, file.path), text.split("\n")];
    return lines.some(
      (line) =>
        pattern.test(code[line - 1]?.slice(0, LONGEST_LINE) ?? "") && !written[line - 1].includes("EXCL_BR"),
    );
  };
  const has = (file: FileCoverage): boolean => file[GATED_METRICS[kind]].length > 0;
  const isAnywhere = whole.files.some(has);
  const lacksBranches = (file: FileCoverage): boolean =>
    !isBuilt(file) &&
    file.branches.length === 0 &&
    (holds(file, DECISION, file.lines.numbers) ?? !isAnywhere);
  const lacks: Record<typeof kind, (file: FileCoverage) => boolean> = {
    branch: lacksBranches,
    function: (file) => !isBuilt(file) && (!isAnywhere || hasCompiledSuffix(file.path)),
    condition: (file) => {
      const deciding = file.branches
        .filter(({ counts }) => !isAnywhere || counts.length > 2)
        .map(({ line }) => line);
      if (deciding.length === 0) return lacksBranches(file);
      return !isAnywhere || holds(file, SEVERAL_CONDITIONS, deciding) === true;
    },
  };
  // A file may have the kind outside the part that is judged.
  const measured = new Set(whole.files.filter(has).map(({ path }) => path));
  const paths = files
    .filter((file) => !measured.has(file.path) && file.lines.numbers.length > 0 && lacks[kind](file))
    .map(({ path }) => path);
  return paths.length > 0
    ? `no ${GATED_METRICS[kind]} were measured in ${someOf(paths)}. ${ADVICE[kind]}`
    : undefined;
}
