// Compares two versions of a source in C or C++, token by token, to show that an edit lies within functions' bodies.
import { Lexer } from "../../source/c/lexer.js";
import { outlineOfC } from "../../source/c/outline.js";
import * as code from "../../source/c/vocabulary.js";

/** The tokens between two braces of functions: a body, or what stands from the end of one to the start of the next. */
export interface Stretch {
  /** Its tokens, with one space for each gap. Directives are left out. */
  text: string;
  /** The line of each token. */
  layout: string;
  /** The words that it holds. One that is followed by a parenthesis is also there as `word(`. */
  words: Set<string>;
}

export interface SourceFunction {
  name: string;
  /** Where its declaration starts, its body starts, its first statement is, and its body ends. */
  firstLine: number;
  bodyLine: number;
  innerLine: number;
  endLine: number;
  /** From its first line to its body. */
  head: Stretch;
  body: Stretch;
}

export interface SourceParts {
  functions: SourceFunction[];
  /** What stands before each function's body, and after the last. */
  rest: Stretch[];
  /** Every directive, with the number of the stretch that holds it. */
  directives: string;
}

/** How two versions differ that have the same tokens outside their functions' bodies. */
export interface BodyEdit {
  /** By a function's position in `SourceParts.functions`: the words of both versions, where its body was edited. */
  edited: Map<number, Set<string>>;
  /** The functions whose bodies are the same, but on other lines. */
  moved: number[];
  /** The words of all else that is on other lines. */
  movedWords: Set<string>;
}

/** Undefined for a source that renumbers its lines, as the lines in its counts are not its own. */
export function splitIntoParts(bytes: Buffer): SourceParts | undefined {
  const vocabulary = new code.Vocabulary();
  const definitions = outlineOfC(bytes, vocabulary)?.definitions;
  if (!definitions) return undefined;
  const tokens = new StretchReader(bytes, vocabulary);
  const parts: SourceParts = { functions: [], rest: [], directives: "" };
  for (const { name, firstLine, endLine, body: span } of definitions) {
    // Arms of an #if may give one body several heads.
    if (!span || span.start < tokens.start) continue;
    // A class whose head is a macro looks like a function, but for the semicolon after it.
    if (/^\s*;/.test(bytes.toString("latin1", span.end, span.end + 80))) continue;
    const before = tokens.upTo(span.start);
    const inside = tokens.upTo(span.end);
    const head = stretchOf(before.filter(({ line }) => line >= firstLine));
    const bodyLine = inside[0]?.line ?? firstLine;
    parts.rest.push(stretchOf(before));
    parts.functions.push({
      name,
      firstLine,
      bodyLine,
      innerLine: inside[1]?.line ?? bodyLine,
      endLine,
      head,
      body: stretchOf(inside),
    });
  }
  parts.rest.push(stretchOf(tokens.upTo(Infinity)));
  parts.directives = tokens.directives;
  return parts;
}

/** Undefined where anything but the bodies of functions differs. */
export function compareParts(before: SourceParts, after: SourceParts): BodyEdit | undefined {
  if (before.directives !== after.directives || before.rest.length !== after.rest.length) return undefined;
  if (before.rest.some(({ text }, i) => text !== after.rest[i].text)) return undefined;
  const movedRest = before.rest.filter(({ layout }, i) => layout !== after.rest[i].layout);
  const edit: BodyEdit = {
    edited: new Map(),
    moved: [],
    movedWords: new Set(movedRest.flatMap(({ words }) => [...words])),
  };
  before.functions.forEach(({ body }, i) => {
    const now = after.functions[i].body;
    if (body.text !== now.text) edit.edited.set(i, new Set([...body.words, ...now.words]));
    else if (body.layout !== now.layout) edit.moved.push(i);
  });
  return edit;
}

interface Spelled {
  /** With a space before it, where a gap is. */
  text: string;
  line: number;
  /** Empty for a token that is no word. */
  word: string;
}

function stretchOf(tokens: readonly Spelled[]): Stretch {
  const words = new Set<string>();
  tokens.forEach(({ word }, i) => {
    if (word) words.add(word);
    if (word && tokens[i + 1]?.text.trim() === "(") words.add(`${word}(`);
  });
  const text = tokens.map((token) => token.text).join("");
  return { text: text.trimStart(), layout: tokens.map(({ line }) => line).join(), words };
}

/** Goes through all tokens, in every arm of every `#if`. */
class StretchReader {
  directives = "";
  private readonly lexer: Lexer;
  private token: number;
  private stretches = 0;
  private previousEnd = 0;

  constructor(
    bytes: Buffer,
    private readonly vocabulary: code.Vocabulary,
  ) {
    this.lexer = new Lexer(bytes, vocabulary);
    this.token = this.lexer.next();
  }

  /** Of the next token. */
  get start(): number {
    return this.lexer.start;
  }

  /** The tokens that start before an offset. A directive stands as one mark, so that code cannot cross it unseen. */
  upTo(offset: number): Spelled[] {
    const { lexer } = this;
    const tokens: Spelled[] = [];
    for (; this.token !== code.END && lexer.start < offset; this.token = lexer.next()) {
      const { line } = lexer;
      if (this.token !== code.DIRECTIVE) {
        tokens.push({
          text: this.spelled(),
          line,
          word: code.isWord(this.token) ? this.vocabulary.textOf(this.token) : "",
        });
        continue;
      }
      this.directives += `\n${this.stretches}`;
      for (this.previousEnd = lexer.end; lexer.next() !== code.END_OF_DIRECTIVE;)
        this.directives += this.spelled();
      tokens.push({ text: "\n#\n", line, word: "" });
    }
    this.stretches++;
    return tokens;
  }

  private spelled(): string {
    const { lexer } = this;
    const gap = lexer.start > this.previousEnd ? " " : "";
    this.previousEnd = lexer.end;
    return gap + lexer.text();
  }
}
