// Expands macros as the preprocessor does: arguments first, then `#`, `##` and `__VA_OPT__`, and then the result is
// read again together with what follows it. Which macro a name stands for is the caller's business.
import { LF } from "../../base/ascii.js";
import { Lexer, withoutSplices } from "./lexer.js";
import { MAX_NESTING, MAX_TOKENS, TOKENS_PER_WRITTEN_TOKEN } from "./limits.js";
import type { Macro } from "./macro.js";
import { Budget, type Expansion, textOf, type Token, Unreadable } from "./token.js";
import * as code from "./vocabulary.js";
import { WORD } from "./vocabulary.js";

/** Scratch memory, in which the text that `##` makes is read as a token. A line feed ends it there. */
const PASTED = Buffer.alloc(256);

export interface MacroSource {
  /** A quick test, which is false for nearly every word. */
  mayBeMacro(name: number): boolean;
  /** The macro to expand a name with, or undefined to leave it. `ahead` gives the tokens after it, from 0. */
  macroFor(name: Token, ahead: (distance: number) => Token | undefined): Macro | undefined;
}

/**
 * `written` are tokens of `bytes`. In a directive, the name after `defined` stays, and `#` makes a string with its
 * text, which code has no use for. Throws `Unreadable` past a limit, and where a call has no end.
 */
export function expand(
  written: readonly Token[],
  bytes: Buffer,
  macros: MacroSource,
  vocabulary: code.Vocabulary,
  isDirective = false,
): readonly Token[] {
  const budget = new Budget(Math.min(MAX_TOKENS, TOKENS_PER_WRITTEN_TOKEN * (written.length + 1)));
  return new Expander(bytes, macros, vocabulary, budget, isDirective).expand(written);
}

/** A call whose body is being filled in. Each argument is expanded at most once. */
interface Call {
  expansion: Expansion;
  written: Token[][];
  expanded: (readonly Token[] | undefined)[];
}

/** The tokens that are still to be read: first a stack of those that macros have made, and then the rest of a list. */
class Input {
  readonly made: Token[] = [];

  constructor(
    private readonly list: readonly Token[],
    private at: number,
  ) {}

  next(): Token | undefined {
    if (this.made.length > 0) return this.made.pop();
    return this.at < this.list.length ? this.list[this.at++] : undefined;
  }

  readonly ahead = (distance: number): Token | undefined => {
    const { made, list, at } = this;
    return distance < made.length ? made[made.length - 1 - distance] : list.at(at + distance - made.length);
  };
}

class Expander {
  private calls = 0;
  private depth = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly macros: MacroSource,
    private readonly vocabulary: code.Vocabulary,
    private readonly budget: Budget,
    private readonly isDirective: boolean,
  ) {}

  expand(list: readonly Token[]): readonly Token[] {
    const { macros } = this;
    let first = 0;
    while (first < list.length && !macros.mayBeMacro(list[first].code)) first++;
    if (first === list.length) return list;
    if (++this.depth > MAX_NESTING) throw new Unreadable();
    const output = list.slice(0, first);
    const input = new Input(list, first);
    for (let token = input.next(); token; token = input.next()) {
      const mayExpand = macros.mayBeMacro(token.code) && !this.isSpent(token) && !this.isAskedAbout(output);
      const macro = mayExpand ? macros.macroFor(token, input.ahead) : undefined;
      if (macro && (macro.arity === undefined || input.ahead(0)?.code === code.OPEN_PAREN)) {
        const made = this.substitute(this.readCall(macro, token, input), 0, macro.body.length);
        for (let at = made.length - 1; at >= 0; at--) input.made.push(made[at]);
      } else output.push(token);
    }
    this.depth--;
    return output;
  }

  /** Whether a name was made, directly or not, by the macro of that name. C does not expand a macro within itself. */
  private isSpent({ code: name, origin }: Token): boolean {
    if (!origin) return false;
    let open: Expansion | undefined = origin.expansion;
    for (let depth = 0; open && !origin.isSpent; open = open.last.origin?.expansion) {
      if (++depth > MAX_NESTING) throw new Unreadable();
      origin.isSpent = open.name === name;
    }
    return origin.isSpent;
  }

  /** Whether the next token is the operand of `defined`. */
  private isAskedAbout(output: readonly Token[]): boolean {
    if (!this.isDirective) return false;
    return output.at(output.at(-1)?.code === code.OPEN_PAREN ? -2 : -1)?.code === WORD.defined;
  }

  private readCall(macro: Macro, first: Token, input: Input): Call {
    const written: Token[][] = [];
    const last = macro.arity === undefined ? first : this.readArguments(macro, input, written);
    const parent = first.from;
    const call =
      parent && parent.call.end >= last.end
        ? parent.call
        : { start: first.start, end: Math.max(first.end, last.end) };
    const { isLibrary } = macro;
    const expansion = { name: first.code, isLibrary, call, parent, macro, first, last, number: this.calls++ };
    return { expansion, written, expanded: [] };
  }

  /** Adds each argument to `all`, and gives the closing parenthesis. */
  private readArguments({ arity, isVariadic }: Macro, input: Input, all: Token[][]): Token {
    input.next();
    let argument: Token[] = [];
    all.push(argument);
    for (let open = 0, token = input.next(); token; token = input.next()) {
      this.budget.spend(1);
      if (token.code === code.OPEN_PAREN) open++;
      else if (token.code === code.CLOSE_PAREN && open-- === 0) return token;
      if (token.code !== code.COMMA || open > 0 || (isVariadic && all.length === arity)) argument.push(token);
      else all.push((argument = []));
    }
    throw new Unreadable();
  }

  /** A part of the macro's body, with the arguments in the places of its parameters. */
  private substitute(call: Call, start: number, end: number): Token[] {
    const { expansion } = call;
    const { body, arity, isVariadic } = expansion.macro;
    const result: Token[] = [];
    /** Where the operand before a `##` starts in the result. It may be empty. */
    let left = 0;
    this.budget.spend(end - start + 1);
    for (let at = start; at < end; at++) {
      const { code: token, parameter, text } = body[at];
      if (token === code.PASTE) continue;
      const isPasted = at > start && body[at - 1].code === code.PASTE;
      const right = result.length;
      if (parameter >= 0) {
        const isBare = isPasted || (at + 1 < end && body[at + 1].code === code.PASTE);
        this.pass(
          isBare ? (call.written[parameter] ?? []) : this.argumentOf(call, parameter),
          expansion,
          at,
          result,
        );
        // GNU's `, ## __VA_ARGS__` pastes nothing, but drops the comma where there are no arguments.
        if (isPasted && isVariadic && parameter === arity! - 1 && body[at - 2]?.code === code.COMMA) {
          if (result.length === right) result.pop();
          continue;
        }
      } else if (token === code.HASH && arity !== undefined && at + 1 < end) {
        result.push(made(code.STRING, this.quoted(call.written[body[at + 1].parameter]), expansion, at));
        at = body[at + 1].code === WORD.__VA_OPT__ ? this.endOfOption(expansion.macro, at + 1, end) : at + 1;
      } else if (token === WORD.__VA_OPT__ && isVariadic && start === 0) {
        const closing = this.endOfOption(expansion.macro, at, end);
        if (this.argumentOf(call, arity! - 1).length > 0)
          for (const each of this.substitute(call, at + 2, closing)) result.push(each);
        at = closing;
      } else result.push(made(token, text, expansion, at));
      if (!isPasted) left = right;
      else if (left < right && right < result.length) this.paste(result, right, expansion);
    }
    return result;
  }

  private argumentOf({ written, expanded }: Call, parameter: number): readonly Token[] {
    return (expanded[parameter] ??= this.expand(written[parameter] ?? []));
  }

  /** Adds the tokens of an argument to `result`, in the place of the parameter at `index`. */
  private pass(tokens: readonly Token[], expansion: Expansion, index: number, result: Token[]): void {
    this.budget.spend(tokens.length);
    const { line } = expansion.first;
    for (const argument of tokens) {
      const { code: token, start, end, from, origin: before } = argument;
      const origin = { expansion, index, argument, text: before?.text, isSpent: before?.isSpent === true };
      result.push({ code: token, start, end, line, from, origin });
    }
  }

  /** The position of the parenthesis that closes the `__VA_OPT__` at `start`. */
  private endOfOption({ body }: Macro, start: number, end: number): number {
    for (let at = start + 1, open = 0; at < end; at++) {
      open += Number(body[at].code === code.OPEN_PAREN) - Number(body[at].code === code.CLOSE_PAREN);
      if (open === 0) return at;
    }
    throw new Unreadable();
  }

  private quoted(tokens: readonly Token[] = []): string {
    const text = this.isDirective ? tokens.map((token) => textOf(token, this.bytes)).join("") : "";
    this.budget.spend(text.length);
    return `"${text}"`;
  }

  /** Joins the token at `right` to the one before it, unless they do not make one token. */
  private paste(tokens: Token[], right: number, expansion: Expansion): void {
    const text = withoutSplices(textOf(tokens[right - 1], this.bytes) + textOf(tokens[right], this.bytes));
    this.budget.spend(text.length);
    const bytes = text.length < PASTED.length ? PASTED : Buffer.allocUnsafe(text.length + 1);
    bytes[bytes.write(text, "latin1")] = LF;
    const lexer = new Lexer(bytes, this.vocabulary);
    lexer.seekInDirective(0);
    const token = lexer.next();
    if (lexer.start === 0 && lexer.end === text.length)
      tokens.splice(right - 1, 2, made(token, text, expansion, tokens[right - 1].origin!.index));
  }
}

/** A token from the body of a macro. */
function made(token: number, text: string, expansion: Expansion, index: number): Token {
  const { call, first } = expansion;
  const origin = { expansion, index, argument: undefined, text, isSpent: false };
  return { code: token, start: call.start, end: call.end, line: first.line, from: expansion, origin };
}
