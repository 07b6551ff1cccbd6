import { codeOnly } from "./comments.js";

/** A decision, or a macro that may hide one. */
const DECISION =
  /\b(?:if|for|while|switch|case|default|goto|and|or|assert)\b|\?|&&|\|\||\b[A-Z][A-Z\d_]+\s*(?:[(;{]|$)/;
/** C++ that is known to make the compiler branch. */
const HIDDEN_TEST =
  /\b(?:new|delete|static|thread_local|dynamic_cast|typeid|catch|co_await|co_yield|co_return)\b/;
/** A name called by itself may be a macro in lower case. A member, a qualified name or a declaration is not. */
const BARE_CALL = /(?:^|[^\w\s.>:~]|[^:]:|[^-]>\s|\b(?:return|else|do|throw)\s)\s*\b\w+\s*\(/;
const LONGEST_STATEMENT = 30;

/**
 * Whether the C++ statement on a line certainly holds no decision, so that a branch there is the compiler's:
 * the null test of a `delete`, the guard of a static, the choice of a handler, the way out of a scope.
 */
export function holdsNoDecision(lines: readonly string[], line: number): boolean {
  if (!(line <= lines.length)) return false;
  const codeAt = (at: number): string => codeOnly(lines[at - 1]).trim();
  let statement = codeAt(line);
  if (statement === "" || DECISION.test(statement)) return false;
  const endsStatement = (code: string): boolean => /[;{}]$/.test(code);
  for (let at = line + 1; !endsStatement(statement); at++) {
    if (at > lines.length || at > line + LONGEST_STATEMENT) return false;
    statement = `${statement}\n${codeAt(at)}`.trim();
  }
  for (let at = line - 1; at >= 1 && !statement.startsWith("}"); at--) {
    if (at < line - LONGEST_STATEMENT) return false;
    const code = codeAt(at);
    // The head of a `for` holds semicolons, and a lambda braces, so brackets must balance too.
    if (endsStatement(code) && !closesMoreThanItOpens(statement) && !/\bfor\s*\([^)]*$/.test(code)) break;
    statement = `${code}\n${statement}`;
  }
  if (DECISION.test(statement) || closesMoreThanItOpens(statement)) return false;
  return HIDDEN_TEST.test(statement) || !BARE_CALL.test(statement);
}

function closesMoreThanItOpens(code: string): boolean {
  return code.split(")").length > code.split("(").length;
}

/** Whether a line of source names the function that is said to start on it. */
export function namesFunction(line: string | undefined, name: string): boolean {
  return line?.match(/\w+/g)?.some((word) => isPartOfName(word, name)) ?? false;
}

function isPartOfName(word: string, name: string): boolean {
  // In C++, a macro may have pasted the word into a longer identifier.
  if (name.startsWith("_Z")) return name.includes(word.length > 3 ? word : `${word.length}${word}`);
  const lower = word.toLowerCase();
  const isFortran =
    name === `${lower}_` || name.endsWith(`_MOD_${lower}`) || (name === "MAIN__" && lower === "program");
  return word === name || isFortran;
}
