export interface Comment {
  /** Where it starts, each from 1. */
  line: number;
  column: number;
  /** With its delimiters. A block comment may hold line ends. */
  text: string;
}

export type Language = "c" | "fortran" | "fixed-fortran";

/** C and C++ have the same comments, and stand in for any other language too. */
export function languageOf(path: string): Language {
  if (/\.(f|for|ftn|fpp|f77)$/i.test(path)) return "fixed-fortran";
  return /\.f\d\d$/i.test(path) ? "fortran" : "c";
}

const { raw } = String;
/** A backslash at the end of a line joins it to the next, even inside a delimiter. */
const SPLICE = raw`\\[ \t]*\n`;

/** Each pattern's first group is a comment. The other choices pass over what may only look like one. */
const TOKENS: Record<Language, string[]> = {
  c: [
    raw`(/(?:${SPLICE})*(?:/[^\\\n]*(?:(?:${SPLICE}|\\)[^\\\n]*)*|\*[^]*?(?:\*(?:${SPLICE})*/|(?![^]))))`,
    raw`\b(?:u8|[uUL])?R"([^\s()\\]{0,16})\([^]*?(?:\)\2"|(?![^]))`,
    raw`"[^"\\\n]*(?:\\[^][^"\\\n]*)*"`,
    // The quote in 1'000 separates digits.
    raw`\b\d[\w.]*(?:'\w[\w.]*)+`,
    raw`'(?:[^'\\\n]|\\[^]){1,12}'`,
    raw`\binclude[ \t]*<[^>\n]*>`,
  ],
  // A string goes on after a closing "&".
  fortran: [raw`(!.*)`, raw`"(?:&[ \t]*\n|[^"\n])*"`, raw`'(?:&[ \t]*\n|[^'\n])*'`],
  // Column 1 opens a comment, and anything in column 6 continues the line before.
  "fixed-fortran": [
    raw`(^[cC*].*|(?<!^ {5})!.*)`,
    raw`"(?:\n {5}[^\s0]|[^"\n])*"`,
    raw`'(?:\n {5}[^\s0]|[^'\n])*'`,
  ],
};

function tokenPattern(language: Language): RegExp {
  return new RegExp(TOKENS[language].join("|"), "gm");
}

/** Hands each comment of a source to `onComment`, in order. The text has `\n` for line ends. */
export function scanComments(text: string, language: Language, onComment: (comment: Comment) => void): void {
  let line = 1;
  let lineStart = 0;
  let lineEnd = text.indexOf("\n");
  for (const token of text.matchAll(tokenPattern(language))) {
    if (token[1] === undefined) continue;
    for (; lineEnd >= 0 && lineEnd < token.index; lineEnd = text.indexOf("\n", lineStart)) {
      line++;
      lineStart = lineEnd + 1;
    }
    onComment({ line, column: token.index - lineStart + 1, text: token[1] });
  }
}

const C_TOKENS = tokenPattern("c");

/** C or C++ without its comments and literals. */
export function codeOnly(text: string): string {
  return text.replace(C_TOKENS, " ");
}
