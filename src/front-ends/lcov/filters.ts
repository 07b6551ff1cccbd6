/**
 * lcov's filters of branches, for counts that tsgcov's own passes have not judged: those of tracefiles, and raw ones.
 */
import { withoutCallBranches } from "../../coverage/exclude.js";
import type { FileCoverage } from "../../coverage/model.js";
import { readTextIfThere } from "../../io/text.js";
import { isCFamily } from "../../source/languages.js";
import type { Settings } from "../common/settings.js";
import type { LcovSetting } from "./flags.js";
import { onDisk } from "./sources.js";

/**
 * `exception` drops the two branches of a call that may throw, `orphan` a branch that has no alternative, and `branch`
 * both of those and all on a line that shows no condition.
 */
export function withBranchFilters(
  settings: Settings<LcovSetting>,
  files: readonly FileCoverage[],
): FileCoverage[] {
  const asks = (filter: string): boolean => settings.values("filter").includes(filter);
  const byText = asks("branch");
  const dropsCalls = byText || asks("exception") || settings.isOn("noExceptions");
  const fewest = byText || asks("orphan") ? 2 : 1;
  return files.map((file) => {
    const isRead = byText && isCFamily(file.path) && file.branches.length + file.conditions.length > 0;
    const lines = isRead ? readTextIfThere(onDisk(settings, file.path))?.split("\n") : undefined;
    const isKept = ({ line }: { line: number }): boolean => !lines || mayHoldCondition(lines, line, settings);
    const branches = file.branches.map((set) => (dropsCalls ? withoutCallBranches(set) : set));
    return {
      ...file,
      branches: branches.filter((set) => set.counts.length >= fewest && isKept(set)),
      conditions: file.conditions.filter(isKept),
    };
  });
}

const CONDITION = /[?!<>]|&&|\|\||==|\b(if|switch|case|while|for)\b/;

/**
 * lcov's own guess, which reads on from the line until its parentheses are closed. Where it cannot tell, it says yes.
 */
function mayHoldCondition(lines: readonly string[], line: number, settings: Settings<LcovSetting>): boolean {
  if (line < 1 || line > lines.length) return true;
  const lookahead = settings.number("lookahead", 10_000) ?? 10;
  let open = 0;
  for (const code of lines.slice(line - 1, line + lookahead - 2).map(withoutLookalikes)) {
    if (CONDITION.test(code) || (settings.isOn("bitwiseConditions") && /[&|~]/.test(code))) return true;
    open += code.split("(").length - code.split(")").length;
    if (open === 0) return false;
    if (/[{;]\s*$/.test(code)) return true;
  }
  return true;
}

/** A list of plain names in angle brackets, the last of which may be a pointer or a reference. */
const TEMPLATE_ARGUMENTS = /<\s*[\w:]+\s*(,\s*[\w:]+\s*)*([*&]\s*)?>/g;
/** No line of code nests templates deeper. */
const DEEPEST = 32;

/** A line without the text whose characters only look like those of a condition. */
function withoutLookalikes(line: string): string {
  let code = line
    .replace(/^\s*#.*|\/\/.*|\/\*.*?(\*\/|$)|"(\\.|[^"\\])*("|$)/g, "")
    .replace(/\b(const|volatile|typename)\b/g, "");
  for (let depth = 0; depth < DEEPEST && code.includes("<"); depth++)
    code = code.replace(TEMPLATE_ARGUMENTS, "");
  return code.replace(/->|<<|>>/g, "");
}
