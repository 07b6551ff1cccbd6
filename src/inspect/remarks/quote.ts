const NAME = /[\w$]/;
const CLOSING = ")]";

/**
 * The access at a column of a line, such as `p->a[i - 1]`. GCC places an access at its last operator, and a store at
 * its `=`. Undefined where the line has no access there.
 */
export function accessAt(line: string, column: number): string | undefined {
  let at = column - 1;
  const assignment = /^(?:[-+*/%&|^]|<<|>>)?=(?!=)|^\+\+|^--/.test(line.slice(at));
  if (assignment) at = line.slice(0, at).trimEnd().length - 1;
  const isUnary = line[at] === "*";
  if (!isUnary && !/[\w$[\]().-]/.test(line[at] ?? "")) return undefined;
  let start = isUnary ? at : startOfChain(line, /[[(.-]/.test(line[at]) ? at : at + 1);
  const end = endOfChain(line, isUnary ? at + /^\**/.exec(line.slice(at))![0].length : start);
  if (assignment) while (line[start - 1] === "*") start--;
  return end > at ? line.slice(start, end) : undefined;
}

/** Goes back from `end` over names, `.`, `->`, `::` and brackets. */
function startOfChain(line: string, end: number): number {
  let at = end;
  for (let depth = 0; at > 0; at--) {
    const before = line[at - 1];
    if (CLOSING.includes(before)) depth++;
    else if (depth > 0) depth -= Number(before === "(" || before === "[");
    else if (/->$|::$/.test(line.slice(Math.max(0, at - 2), at))) at--;
    else if (before !== "." && !NAME.test(before)) break;
  }
  return at;
}

function endOfChain(line: string, start: number): number {
  let at = start;
  for (let depth = 0; at < line.length; at++) {
    if (line[at] === "(" || line[at] === "[") depth++;
    else if (depth > 0) depth -= Number(CLOSING.includes(line[at]));
    else if (/^->|^::|^\+\+|^--/.test(line.slice(at, at + 2))) at++;
    else if (line[at] !== "." && !NAME.test(line[at])) break;
  }
  return at;
}
