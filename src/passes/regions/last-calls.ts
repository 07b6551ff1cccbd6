// clang has no counter after a call, so what follows one that threw or exited gets the count of what came before:
//
//   static void fail(void) { exit(1); }
//   fail();
//   puts("never");      shown as run by llvm-cov
//
// The counts do show when no call of a function ever returned: it reached a `throw` or an `exit` as often as it was
// entered. This finds such functions in one source, and takes the counts off the code that follows their calls in that
// source.
import { groupsByKey } from "../../base/lists.js";
import { covers } from "../../coverage/exclude.js";
import { withoutFilePrefix } from "../../llvm/names.js";
import { bodyOf, CODE, type CountedFunction, EXPANSION, type Region, SKIPPED } from "../../llvm/regions.js";
import * as code from "../../source/c/vocabulary.js";
import { headingOf } from "./heading.js";
import { Places } from "./places.js";
import { type CodeText, type Lexeme, nesting } from "./text.js";

/** The C library's ways to leave a function for good, after which counts are still written. */
const EXITS = ["exit", "quick_exit", "longjmp", "siglongjmp"];
/**
 * A lambda's statements would be taken for the function's own, and `fork` and `setjmp` return more often than they are
 * called.
 */
const UNCLEAR = /\]\s*(?:[({]|mutable\b|->)|fork\s*\(|setjmp\s*\(/;
/** With these, code that is written after a statement may run before it. */
const GOES_BACK = /\b(?:for|while|goto)\b/;
/** What makes the rest of a statement conditional. */
const CONTROLS = [
  code.WORD.if,
  code.WORD.else,
  code.WORD.for,
  code.WORD.while,
  code.WORD.case,
  code.WORD.default,
  code.QUESTION,
  code.AND_AND,
  code.OR_OR,
];

/** A function that ran. */
interface RanFunction {
  fn: CountedFunction;
  name: string | undefined;
  body: string;
  /** Whether no call of it returned. */
  neverReturned: boolean;
}

/** Changes the regions of `functions`, which all start in the source that has this text. */
export function zeroAfterLastCalls(functions: readonly CountedFunction[], text: CodeText): void {
  if (!["throw", "exit", "longjmp"].some((word) => text.bytes.includes(word))) return;
  const ran = functions
    .filter(({ regions }) => regions[0].count > 0)
    .map((fn): RanFunction => {
      const heading = headingOf(text, fn.regions[0], withoutFilePrefix(fn.name));
      const name = heading && text.textOf(text.rangeOf(heading));
      return { fn, name, body: text.textOf(text.rangeOf(bodyOf(fn))), neverReturned: false };
    });
  const byName = groupsByKey(ran, ({ name }) => name);
  byName.delete(undefined);
  // Each round looks for the calls of the functions that the round before found.
  for (let names = ["throw", ...EXITS]; names.length > 0;) {
    const found = new Set<string | undefined>();
    const mention = new RegExp(`\\b(?:${names.join("|")})\\b`);
    for (const each of ran) {
      if (!mention.test(each.body) || UNCLEAR.test(each.body)) continue;
      const isAlwaysLeft = zeroAfter(names, each, text);
      if (isAlwaysLeft && !each.neverReturned) found.add(each.name);
      each.neverReturned ||= isAlwaysLeft;
    }
    // A call may be of any overload or instance of that name.
    names = [...found].filter(
      (name): name is string => byName.get(name)?.every((each) => each.neverReturned) === true,
    );
  }
}

/** Takes the counts off what follows each call of `names` in one function. Gives whether every run of it met one. */
function zeroAfter(names: readonly string[], { fn, body }: RanFunction, text: CodeText): boolean {
  const tokens = compiledTokens(fn, text);
  const mayCatch = /\bcatch\b/.test(body);
  let isAlwaysLeft = false;
  let statement = 0;
  let depth = 0;
  tokens.forEach((token, at) => {
    depth += Number(token.code === code.OPEN_PAREN) - Number(token.code === code.CLOSE_PAREN);
    // What stands in parentheses may be an argument of a macro that catches, or that never runs it.
    if (depth > 0) return;
    if (token.code === code.SEMICOLON || token.code === code.OPEN_BRACE || token.code === code.CLOSE_BRACE)
      statement = at + 1;
    if (!code.isWord(token.code) || !names.includes(text.textOf(token)) || !isCallAt(tokens, at)) return;
    const around = regionAt(fn, text, token.start);
    if (!around?.count) return;
    // An arm that starts with a system header's macro has no region, and so seems to run whenever its `if` does.
    const control = tokens.slice(statement, at).findLast((each) => CONTROLS.includes(each.code));
    if (control && text.rangeOf(around).start <= control.start) return;
    const isInEveryRun = around.count === fn.regions[0].count && !mayCatch;
    isAlwaysLeft ||= isInEveryRun;
    const end = endOfStatement(tokens, at);
    if (isInEveryRun && !GOES_BACK.test(body)) zeroFrom(fn, text, tokens[end + 1], Infinity);
    // A call that is an arm of its statement, as in `if (bad) fail();`, does not stop all that come to that statement.
    else if (around.count === regionAt(fn, text, tokens[statement].start)?.count)
      zeroFrom(fn, text, tokens[end + 1], endOfStraightCode(tokens, end + 1));
  });
  return isAlwaysLeft;
}

/** The tokens of a function's body, without those that the preprocessor left out. */
function compiledTokens(fn: CountedFunction, text: CodeText): Lexeme[] {
  const skipped = fn.regions
    .filter(({ kind, file }) => kind === SKIPPED && file === 0)
    .map((region) => text.rangeOf(region));
  const isSkipped = covers(skipped.map(({ start, end }) => [start, end - 1]));
  return text.tokensIn(text.rangeOf(bodyOf(fn))).filter(({ start }) => !isSkipped(start));
}

/** False for a declaration, such as `Timer exit(3);`, and for a member of an object, whose class is not known. */
function isCallAt(tokens: readonly Lexeme[], at: number): boolean {
  if (tokens[at].code === code.WORD.throw) return true;
  const before = tokens[at - 1]?.code;
  const isDeclared = code.isWord(before) && before !== code.WORD.return && before !== code.WORD.else;
  return (
    tokens[at + 1]?.code === code.OPEN_PAREN && !isDeclared && before !== code.DOT && before !== code.ARROW
  );
}

/** The position of the `;` that ends the statement with this token. */
function endOfStatement(tokens: readonly Lexeme[], at: number): number {
  for (let depth = 0; at < tokens.length && (depth > 0 || tokens[at].code !== code.SEMICOLON); at++)
    depth += nesting(tokens[at].code);
  return at;
}

/**
 * The offset up to which code can be reached only through the token at `first`: the next label, or the end of its
 * block.
 */
function endOfStraightCode(tokens: readonly Lexeme[], first: number): number {
  for (let at = first, depth = 0; at < tokens.length; at++) {
    const { code: token, start } = tokens[at];
    const startsStatement = [code.SEMICOLON, code.OPEN_BRACE, code.CLOSE_BRACE].includes(tokens[at - 1].code);
    const isLabel = token === code.WORD.case || (startsStatement && tokens[at + 1]?.code === code.COLON);
    if (isLabel || (depth += nesting(token)) < 0) return start;
  }
  return Infinity;
}

/** The innermost region of the function's own text at an offset. It may be a macro's name. */
function regionAt({ regions }: CountedFunction, text: CodeText, offset: number): Region | undefined {
  const line = text.lineOf(offset);
  return regions.findLast((region) => {
    if (region.line > line || region.endLine < line) return false;
    if (region.file !== 0 || region.kind > EXPANSION) return false;
    const { start, end } = text.rangeOf(region);
    return start <= offset && offset < end;
  });
}

/** Sets every count to 0 from a token up to an offset. */
function zeroFrom(fn: CountedFunction, text: CodeText, first: Lexeme | undefined, limit: number): void {
  if (!first || first.start >= limit) return;
  const places = new Places(fn, () => text);
  const startOf = (region: Region): number => text.offsetOf(region.line, region.column);
  const rests: Region[] = [];
  for (const region of fn.regions) {
    const place = places.placeOf(region);
    const { start, end } = text.rangeOf(place);
    if (place.file !== 0 || start >= limit || end <= first.start) continue;
    if (start >= first.start) region.count = region.falseCount = 0;
    else if (region.kind === CODE && region.count > 0 && region === place)
      rests.push({ ...region, ...text.spanOf({ start: first.start, end: Math.min(end, limit) }), count: 0 });
  }
  // The regions around the call go on after it. The rest of the outermost lies over them all.
  const next = fn.regions.findIndex((region) => region.file !== 0 || startOf(region) >= first.start);
  fn.regions.splice(next < 0 ? fn.regions.length : next, 0, ...rests.slice(0, 1));
}
