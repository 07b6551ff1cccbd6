// Finds the comments of a source, in time that follows its length whatever it holds.
import { Lexer } from "./c/lexer.js";
import { DIRECTIVE, END, Vocabulary, WORD } from "./c/vocabulary.js";
import { isCOrCxx, type Syntax, syntaxOf } from "./languages.js";

/** A line that ends as C's statements and blocks do, and Fortran's do not. */
const C_LINE = /^(?![cC]\s)[^!\n]*[;{}][ \t]*(?:$|\/[/*])/m;

/**
 * The kinds of comment that a source may hold, the likeliest first. Include files have any extension (`.inc`,
 * `.h`, `.fi`), so one that does not read as C may be Fortran in either form.
 */
export function syntaxesOf(path: string, text: string): Syntax[] {
  const language = syntaxOf(path);
  const isCertain = language !== "c" || (isCOrCxx(path) && !/\.(h|inl)$/i.test(path)) || C_LINE.test(text);
  return isCertain ? [language] : ["c", "fortran", "fixed-fortran"];
}

/** A comment, or a literal that may hold what looks like one. */
interface Construct {
  isComment?: true;
  /** A pattern for its start, or for all of it. It has no groups that capture. */
  start: string;
  /** Gives the offset after it, from the offset after `start`. */
  end?: (text: string, from: number, start: string) => number;
}

const { raw } = String;
const LINE_END = raw`(?=\n)`;

/**
 * Gives a search for the end of a literal: the first `closer` that is not part of an `escape`. It goes match by match,
 * as one pattern that repeated a group would need stack for each escape that it passes.
 */
function upTo(closer: string, escape = "(?!)"): Construct["end"] {
  const pattern = new RegExp(`(${closer})|${escape}`, "g");
  return (text, from) => {
    pattern.lastIndex = from;
    for (let match; (match = pattern.exec(text));) if (match[1] !== undefined) return pattern.lastIndex;
    return text.length;
  };
}

/** A string that is not closed ends with its line. */
function quoted(quote: string, escape?: string): Construct {
  return { start: quote, end: upTo(`${quote}|${LINE_END}`, escape) };
}

const CONSTRUCTS: Record<Exclude<Syntax, "c">, Construct[]> = {
  // A string goes on after a closing "&".
  fortran: [
    { isComment: true, start: raw`![^\n]*` },
    ...['"', "'"].map((quote) => quoted(quote, raw`&[ \t]*\n`)),
  ],
  // Column 1 opens a comment, and anything in column 6 continues the line before.
  "fixed-fortran": [
    { isComment: true, start: raw`(?:^[cC*]|(?<!^ {5})!)[^\n]*` },
    ...['"', "'"].map((quote) => ({
      start: quote,
      end: upTo(raw`${quote}|(?=\n(?! {5}[^\s0]))`, raw`\n {5}[^\s0]`),
    })),
  ],
  // An apostrophe after a name introduces an attribute, as in Integer'Last.
  ada: [{ isComment: true, start: raw`--[^\n]*` }, quoted('"'), { start: raw`(?<![\w)])'[^\n]'` }],
};

/** The start and end of a comment, with its delimiters. */
export type Comment = [start: number, end: number];

/** The comments of a source, in order. The text has `\n` for line ends. */
export function* commentsOf(text: string, syntax: Syntax): Generator<Comment, undefined> {
  if (syntax === "c") return void (yield* commentsOfC(text));
  const constructs = CONSTRUCTS[syntax];
  const starts = new RegExp(constructs.map(({ start }) => `(${start})`).join("|"), "gm");
  for (let match; (match = starts.exec(text));) {
    const { isComment, end } = constructs[match.indexOf(match[0], 1) - 1];
    if (end) starts.lastIndex = end(text, starts.lastIndex, match[0]);
    if (isComment) yield [match.index, starts.lastIndex];
  }
}

let vocabulary: Vocabulary | undefined;

function commentsOfC(text: string): Comment[] {
  const comments: Comment[] = [];
  // With one byte for each code unit, the lexer's positions are the text's. A byte that `decodeKeepingBytes` left
  // undecoded becomes itself again, which lets the lexer tell the end of a Shift-JIS character from a backslash.
  const narrowed = text.replace(/[^\0-\x7f\udc80-\udcff]/gu, (character) => "_".repeat(character.length));
  const bytes = Buffer.from(narrowed, "latin1");
  const lexer = new Lexer(bytes, (vocabulary ??= new Vocabulary()));
  lexer.onComment = (start, end) => comments.push([start, end]);
  for (let token = lexer.skim(); token !== END; token = lexer.skim())
    if (token === DIRECTIVE && lexer.next() === WORD.include) lexer.nextHeaderName();
  return comments;
}

/** The pieces of a source before, between and after its comments. */
export function betweenComments(text: string, syntax: Syntax): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (const [start, end] of commentsOf(text, syntax)) {
    pieces.push(text.slice(from, start));
    from = end;
  }
  pieces.push(text.slice(from));
  return pieces;
}

/** Gives the line and column, each from 1, of each of some ascending offsets. */
export function placeFinder(text: string): (offset: number) => { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  let lineEnd = text.indexOf("\n");
  return (offset) => {
    for (; lineEnd >= 0 && lineEnd < offset; lineEnd = text.indexOf("\n", lineStart)) {
      line++;
      lineStart = lineEnd + 1;
    }
    return { line, column: offset - lineStart + 1 };
  };
}
