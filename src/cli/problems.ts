import { DAMAGED_REPORT, type Problem, PROBLEM_KINDS } from "../build/problem.js";
import { complain, warn } from "./print.js";

const WARNINGS_LISTED = 5;

/** One message for each kind. Every unusable file is named; of a warning's files, the first few. */
export function printProblems(problems: readonly Problem[]): void {
  for (const wording of [DAMAGED_REPORT, ...Object.values(PROBLEM_KINDS)]) {
    const ofKind = problems.filter(
      ({ kind, isReport }) => wording === (isReport ? DAMAGED_REPORT : PROBLEM_KINDS[kind]),
    );
    if (ofKind.length === 0) continue;
    const { summary, advice, unusable } = wording;
    const listed = unusable ? ofKind : ofKind.slice(0, WARNINGS_LISTED);
    const lines = listed.map(({ file, detail }) => (detail ? `${file}: ${detail}` : file));
    if (listed.length < ofKind.length) lines.push(`and ${ofKind.length - listed.length} more`);
    (unusable ? complain : warn)([`${summary}:`, ...lines, advice].join("\n  "));
  }
}
