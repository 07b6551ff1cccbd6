// Reads a Fortran source as statements, and tells those that are known to hold no decision of the programmer's.
import { betweenComments } from "./comments.js";
import type { Language } from "./languages.js";

/** One line with its continuation lines. It holds several statements where `;` joins them. */
export interface Statement {
  first: number;
  last: number;
  /** What it is, such as "an assignment", if it decides nothing. Undefined if it does, or is not understood. */
  plain: string | undefined;
  /**
   * For `if (test) action`, what the action is, if it decides nothing and the test compiles to one branch without a
   * call.
   */
  action: string | undefined;
}

/**
 * A longer statement is not understood, which bounds the time of the patterns. Fortran 2018 allows 33,000 characters.
 */
const LONGEST_STATEMENT = 4000;
const LONGEST_TEST = 200;

/**
 * The start of an `if` whose test has no parentheses but those of the inquiries that compile to no code of their own.
 */
const SIMPLE_IF = /^if\((?:(?<![\w%])(?:allocated|associated|present|size|len)\([\w%,]+\)|[^()])+\)/;

/** The statements of a source, in order. A line that is in none of them is blank, a comment or a directive. */
export function fortranStatements(text: string, language: Exclude<Language, "c">): Statement[] {
  const isMacro = macroTest(text);
  const loopEnds = new Set<string>();
  return joinedLines(betweenComments(text, language).join(""), language === "fixed-fortran").map(
    ({ first, last, code }) => {
      const bare = code.replace(/'[^']*'|"[^"]*"/g, '""');
      // Blanks mean nothing in the fixed form, and the free form loses nothing without them.
      const [, label, parts] = /^0*(\d*)(.*)$/s.exec(bare.toLowerCase().replace(/\s+/g, ""))!;
      const loopEnd = /^(?:\w+:)?do0*(\d+)/.exec(parts)?.[1];
      if (loopEnd) loopEnds.add(loopEnd);
      if (loopEnds.has(label) || isMacro(bare)) return { first, last, plain: undefined, action: undefined };
      const kinds = parts.replace(/;+$/, "").split(";").map(plainKind);
      const [head] = parts.includes(";") ? [] : (SIMPLE_IF.exec(parts.slice(0, LONGEST_TEST)) ?? []);
      return {
        first,
        last,
        plain: kinds.includes(undefined) ? undefined : kinds[0],
        action: head && !DECIDES.test(head) ? plainKind(parts.slice(head.length)) : undefined,
      };
    },
  );
}

function joinedLines(text: string, isFixed: boolean): { first: number; last: number; code: string }[] {
  const all: { first: number; last: number; code: string }[] = [];
  let isContinued = false;
  for (const [i, whole] of text.split("\n").entries()) {
    const line = whole.trim();
    if (line === "" || whole.startsWith("#")) continue;
    const latest = all.at(-1);
    // In the fixed form, any character in column 6 continues the line before. But a word that starts there may be a
    // free-form statement, so a `?` is put into it, which makes the whole statement one that is not understood.
    const [mark] = (isFixed && /^(?: {5}[^\s0]|\t[1-9])/.exec(whole)) || [];
    const code = mark
      ? whole.slice(mark.length).replace(/^[a-z]/i, (letter) => (/[a-z]$/i.test(mark) ? "?" : letter))
      : line;
    const own = code.replace(/^&|&$/g, "");
    if (latest && (mark || isContinued)) Object.assign(latest, { last: i + 1, code: latest.code + own });
    else all.push({ first: i + 1, last: i + 1, code: own });
    isContinued = line.endsWith("&");
  }
  return all;
}

/**
 * Gives a test of whether a statement may use a macro, which could hide a decision. In a source with directives, that
 * is a name that the source defines, or one in capitals within a statement that is otherwise in lower case.
 */
function macroTest(text: string): (code: string) => boolean {
  if (!/^#/m.test(text)) return () => false;
  const defined = new Set(Array.from(text.matchAll(/^#[ \t]*define[ \t]+(\w+)/gm), ([, name]) => name));
  return (code) =>
    (/[a-z]/.test(code) && /\b[A-Z][A-Z\d_]{2,}\b(?!")/.test(code)) ||
    (code.match(/\w+/g) ?? []).some((word) => defined.has(word));
}

/**
 * The statements that decide nothing, with their descriptions. Each pattern is for a statement without blanks, and with
 * nothing in its brackets.
 */
const PLAIN_FORMS: [RegExp, string][] = [
  [/^[a-z]\w*(?:\(\)|%\w+)*=[^,]*$/, "an assignment"],
  [/^allocate\(\)$/, "`allocate`"],
  [/^deallocate\(\)$/, "`deallocate`"],
  [/^call[\w%()]+$/, "the arguments of a call"],
  [/^(?:print|(?:read|write|open|close|inquire)\(\))[^:=]*$/, "input or output"],
  [
    /^(?:integer|real|complex|logical|character|doubleprecision|(?:type|class)\(\))[^:=]*(?:::|$)/,
    "a declaration",
  ],
  [
    /^(?:[\w()*]*(?:subroutine|function)|program|moduleprocedure)[\w()]+$|^(?:return|end|endprogram\w*|endsubroutine|endfunction|endprocedure\w*)$/,
    "the variables of a procedure",
  ],
  [/^(?:associate\(\)|endassociate\w*|endblock\w*)$/, "the variables of a block"],
];

/**
 * What may choose within a statement: the logical operators, `merge`, `?:`, and the labels that input, output and calls
 * go to.
 */
const DECIDES = /\.(?:and|or)\.|(?<![\w%])merge\(|\?|[(,](?:err|end|eor)=\d|[(,][*&]\d/;

/** What a statement is, if it decides nothing. `code` is in lower case, without blanks. */
function plainKind(code: string): string | undefined {
  const form = code.length > LONGEST_STATEMENT || DECIDES.test(code) ? undefined : withEmptyBrackets(code);
  // Control statements are ruled out first. Without blanks, `if (a) call log_function(b)` would pass for a function's
  // heading. An assignment to a variable such as `done` is no control statement.
  if (
    !form ||
    /^(?:if|else|do|where|forall|select|case|goto|end(?:do|if|where|forall|select))(?![\w%]*(?:\(\))?=[^,]*$|ubleprecision)/.test(
      form,
    )
  )
    return undefined;
  return PLAIN_FORMS.find(([pattern]) => pattern.test(form))?.[1];
}

/** The statement with nothing in its brackets. Undefined where they do not pair, or hold an implied `do`. */
function withEmptyBrackets(code: string): string | undefined {
  const open = [""];
  for (const [piece] of code.matchAll(/[([]|[)\]]|[^()[\]]+/g)) {
    if (piece === "(" || piece === "[") open.push("");
    else if (piece !== ")" && piece !== "]") open[open.length - 1] += piece;
    else if (open.length === 1 || /,[a-z]\w*=[^=,]+,(?![a-z]\w*=)/.test(open.pop()!)) return undefined;
    else open[open.length - 1] += "()";
  }
  return open.length === 1 ? open[0] : undefined;
}
