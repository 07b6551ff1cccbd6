// Finds the procedures of a Fortran or Ada source by the lines that open and close them.
import { betweenComments, syntaxesOf } from "./comments.js";
import { isAda } from "./languages.js";
import type { Definition, Outline } from "./outline.js";

/** How one language's lines read, without comments and outer spaces. */
interface LineGrammar {
  /** Matches a line that opens a procedure. Its first group is the name. */
  opens: RegExp;
  closes: (line: string, name: string) => boolean;
  isStatement: (line: string, before: string) => boolean;
  /**
   * The lines from a match of `skipFrom` to one of `skipTo` are passed over: they only declare, or may not be compiled.
   */
  skipFrom?: RegExp;
  skipTo?: RegExp;
}

const FORTRAN: LineGrammar = {
  opens:
    /^(?!end)(?:[\w ()*=,]*?[ )])??(?:subroutine|function|program|module +procedure) +(\w+) *(?:[(&]|$)/i,
  closes: (line) => /^(?:\d+ +)?end *(?:$|subroutine|function|program|procedure)/i.test(line),
  isStatement: (line, before) =>
    !before.endsWith("&") &&
    !line.includes("::") &&
    /^(?:\d+ +)?(?:(?:call|if|else *if|do|select|where|print|read|write|open|close|(?:de)?allocate|return|stop|exit|cycle|go *to)\b|[a-z][\w%]*(?:\(.*\))? *=)/i.test(
      line,
    ),
  skipFrom: /^(?:(?:abstract +)?interface\b(?! *=)|# *if)/i,
  skipTo: /^(?:end *interface|# *endif)/i,
};

const ADA: LineGrammar = {
  opens: /^(?:overriding +)?(?:procedure|function|task +body) +([\w.]+|"[^"]+")/i,
  closes: (line, name) => /^end *([\w.]+|"[^"]+")? *;/i.exec(line)?.[1]?.toLowerCase() === name.toLowerCase(),
  isStatement: (line, before) =>
    /(?:;|\b(?:begin|then|else|loop)|=>)$/i.test(before) &&
    !/^(?:end|begin|else|when|null|declare|exception|pragma|use|type|subtype|package|procedure|function)\b|^[\w, ]+:(?!=)/i.test(
      line,
    ),
};

/** A longer line is data. Cutting it bounds the time of the patterns. */
const LONGEST_LINE = 300;
/** An `end` is tried on only so many of the latest open procedures, which keeps the time linear. */
const OPEN_TRIED = 32;

export function outlineByLine(path: string, text: string): Outline {
  const grammar = isAda(path) ? ADA : FORTRAN;
  const definitions: Definition[] = [];
  const open: Definition[] = [];
  let skipped = 0;
  let before = "";
  const code = betweenComments(text, syntaxesOf(path, text)[0]).join("");
  for (const [i, whole] of code.split("\n").entries()) {
    const line = whole.trim().slice(0, LONGEST_LINE).replaceAll("\t", " ");
    if (line === "") continue;
    if (grammar.skipFrom?.test(line)) skipped++;
    else if (skipped > 0) skipped -= Number(grammar.skipTo!.test(line));
    else {
      const name = grammar.opens.exec(line)?.[1];
      if (name) open.push({ name, firstLine: i + 1, line: i + 1, endLine: 0, statements: [] });
      else {
        // Ada declares a procedure as it opens one, so one that is never closed was only declared.
        const latest = open.slice(-OPEN_TRIED);
        const closed = latest.findLastIndex((each) => grammar.closes(line, each.name));
        if (closed >= 0) {
          const [definition, ...declared] = open.splice(closed - latest.length);
          const statements = [definition, ...declared].flatMap((each) => each.statements);
          definitions.push({ ...definition, statements, endLine: i + 1 });
        } else if (grammar.isStatement(line, before)) open.at(-1)?.statements.push({ line: i + 1 });
      }
    }
    before = line;
  }
  return { definitions: definitions.sort((a, b) => a.line - b.line), arms: [], includes: [] };
}
