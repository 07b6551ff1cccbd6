// Expands the project's macros as far as decisions depend on them. Any other macro stays as it is written.
import type { SourceText } from "../store.js";
import * as code from "../vocabulary.js";
import type { Macro, MacroTable } from "./table.js";
import { isStructure } from "./test-count.js";
import { type Budget, type Token, Unreadable } from "./token.js";

/** A function whose macros call one another deeper than this is not read, so that the stack cannot overflow. */
const DEEPEST_EXPANSION = 200;

export class Expander {
  /** The macros that are being expanded, whose names stay as they are. */
  private readonly active: number[] = [];
  private depth = 0;

  constructor(
    private readonly macros: MacroTable,
    private readonly vocabulary: code.Vocabulary,
    private readonly source: SourceText,
    private readonly budget: Budget,
  ) {}

  /** Adds the expansion of `input` to `output`. */
  expand(input: readonly Token[], output: Token[]): Token[] {
    if (++this.depth > DEEPEST_EXPANSION) throw new Unreadable();
    this.budget.spend(input.length);
    for (let at = 0; at < input.length;) {
      const macro = this.macroOf(input[at]);
      const end = macro ? this.endOfCall(macro, input, at) : at;
      if (end === at) output.push(input[at++]);
      else {
        const replaced = this.replaced(macro!, input, at, end);
        this.active.push(input[at].code);
        this.expand(replaced, output);
        this.active.pop();
        at = end;
      }
    }
    this.depth--;
    return output;
  }

  private macroOf({ code: name, start }: Token): Macro | undefined {
    const macro = code.isWord(name) ? this.macros.find(name, this.source, start) : undefined;
    return macro && !this.active.includes(name) ? macro : undefined;
  }

  /** The position after a call that is to be expanded, or else `at`. */
  private endOfCall(macro: Macro, input: readonly Token[], at: number): number {
    // A macro without parameters may stand for the name of one with them, which then takes the arguments.
    const takesArguments = macro.parameters !== undefined || code.isWord(macro.body.at(-1) ?? code.END);
    if (!takesArguments || input[at + 1]?.code !== code.OPEN_PAREN)
      return macro.matters && !macro.parameters ? at + 1 : at;
    let { matters } = macro;
    for (let end = at + 1, open = 0; end < input.length; end++) {
      this.budget.spend(1);
      const token = input[end].code;
      if (token === code.OPEN_PAREN) open++;
      else if (token !== code.CLOSE_PAREN)
        matters ||= isStructure(token) || this.macroOf(input[end])?.matters === true;
      else if (--open === 0) return matters ? end + 1 : at;
    }
    return at;
  }

  /** The macro's body, with the arguments in the places of its parameters. */
  private replaced(macro: Macro, input: readonly Token[], at: number, end: number): Token[] {
    const { body, parameters } = macro;
    const { line, start, call = { start, end: input[end - 1].end } } = input[at];
    const fromBody = (token: number): Token => ({
      code: token,
      start: call.start,
      end: call.end,
      line,
      call,
    });
    const rest = input
      .slice(at + 1, end)
      .map((token): Token => (token.line === line ? token : { ...token, line }));
    const given = parameters ? splitArguments(rest, macro) : [];
    const expanded: Token[][] = [];
    const result: Token[] = [];
    for (let i = 0, isAfterToken = false; i < body.length; i++) {
      const token = body[i];
      if (token === code.PASTE || token === code.WORD.__VA_OPT__) continue;
      const isQuoted = token === code.HASH && parameters !== undefined;
      const position = parameters?.indexOf(token) ?? -1;
      const isPasted = body[i - 1] === code.PASTE;
      let tokens: Token[];
      if (position < 0) tokens = [fromBody(isQuoted ? code.STRING : token)];
      else if (isPasted || body[i + 1] === code.PASTE) tokens = given[position] ?? [];
      else tokens = expanded[position] ??= this.expand(given[position] ?? [], []);
      if (isQuoted) i++;
      this.budget.spend(tokens.length + (parameters?.length ?? 0));
      const joins =
        isPasted && isAfterToken && tokens.length > 0 && code.isWord(result[result.length - 1].code);
      if (joins) result.push(fromBody(this.pasted(result.pop()!.code, tokens[0].code)));
      for (let next = Number(joins); next < tokens.length; next++) result.push(tokens[next]);
      isAfterToken = tokens.length > 0 || (isPasted && isAfterToken);
    }
    return parameters ? result : result.concat(rest);
  }

  /** The text of a number is not kept, so a name that ends in one other than 0 or 1 is no known macro's. */
  private pasted(word: number, next: number): number {
    const { vocabulary } = this;
    const ending =
      next === code.WORD.false
        ? "0"
        : next === code.WORD.true
          ? "1"
          : code.isWord(next)
            ? vocabulary.textOf(next)
            : "#";
    const text = vocabulary.textOf(word) + ending;
    this.budget.spend(text.length);
    return vocabulary.codeOf(text);
  }
}

/** `list` has its parentheses. */
function splitArguments(list: readonly Token[], { parameters, isVariadic }: Macro): Token[][] {
  const all: Token[][] = [[]];
  for (let at = 1, open = 0; at < list.length - 1; at++) {
    const token = list[at].code;
    if (token === code.OPEN_PAREN) open++;
    else if (token === code.CLOSE_PAREN) open--;
    const takesTheRest = isVariadic && all.length === parameters!.length;
    if (token === code.COMMA && open === 0 && !takesTheRest) all.push([]);
    else all[all.length - 1].push(list[at]);
  }
  return all;
}
