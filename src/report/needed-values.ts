// MC/DC asks that a term decide its expression. This works out which values the other terms must have for that.
import type { ConditionOutcome } from "../review/review.js";
import type { Extent } from "../source/c/token.js";
import { locate, type ShownSource } from "./shown-source.js";

/** A part of the expression that a test must make true or false. */
interface Need {
  extent: Extent;
  value: boolean;
}

/** A term, by its position, or an operator or bracket between the terms. */
interface ExpressionPiece extends Extent {
  kind: number | "&&" | "||" | "!" | "(" | ")";
}

type TermExpression = Extent &
  ({ term: number } | { operator: "&&" | "||" | "!" | "("; operands: TermExpression[] });

/** How many bytes around the outer terms are read for the brackets that belong to the expression. */
const MARGIN = 200;
const SIGN = /\s+|\\\n|\/\*.*?\*\/|\/\/[^\n]*|(&&|\band\b|\|\||\bor\b|!(?!=)|\bnot\b|[()])|(\w+|.)/gs;
const KINDS: Record<string, ExpressionPiece["kind"]> = { and: "&&", or: "||", not: "!" };

/** In the order of the source. Empty where the text is more than terms, `&&`, `||`, `!` and brackets. */
export function neededValues({ condition, term, value }: ConditionOutcome, source: ShownSource): Need[] {
  const terms = condition.terms?.map((span) => locate(source, span));
  if (!terms?.every((extent) => extent !== undefined) || terms.length < 2) return [];
  const pieces = piecesOf(terms, source.bytes);
  const expression = pieces && parse(pieces);
  const needs: Need[] = [];
  /** The value that the part has if the term is within it. */
  const valueOf = (part: TermExpression): boolean | undefined => {
    if ("term" in part) return part.term === term ? value : undefined;
    const { operator, operands } = part;
    for (const [at, operand] of operands.entries()) {
      const own = valueOf(operand);
      if (own === undefined) continue;
      // The operands before it must let it be reached. Those after it matter only if it does not end the evaluation.
      const passesOn = operator === "&&";
      for (const other of own === passesOn ? operands : operands.slice(0, at))
        if (other !== operand) needs.push({ extent: other, value: passesOn });
      return operator === "!" ? !own : own;
    }
    return undefined;
  };
  if (expression) valueOf(expression);
  return needs.sort((a, b) => a.extent.start - b.extent.start);
}

/** The terms with the signs between and around them. Undefined where anything else stands between two terms. */
function piecesOf(terms: readonly Extent[], bytes: Buffer): ExpressionPiece[] | undefined {
  /** Undefined stands for anything that is no sign of a Boolean expression. */
  const signs = (from: number, to: number): (ExpressionPiece | undefined)[] =>
    [...bytes.toString("latin1", from, to).matchAll(SIGN)]
      .filter(([, sign, other]) => sign ?? other)
      .map(({ 1: sign, index }) =>
        sign
          ? {
              kind: KINDS[sign] ?? (sign as ExpressionPiece["kind"]),
              start: from + index,
              end: from + index + sign.length,
            }
          : undefined,
      );
  const pieces = terms.flatMap((extent, i) => [
    ...(i > 0 ? signs(terms[i - 1].end, extent.start) : []),
    { ...extent, kind: i },
  ]);
  if (!pieces.every((piece) => piece !== undefined)) return undefined;
  // Brackets that close between the terms were opened before the first, and those still open close after the last.
  let [depth, lowest] = [0, 0];
  for (const { kind } of pieces)
    lowest = Math.min(lowest, (depth += kind === "(" ? 1 : kind === ")" ? -1 : 0));
  const [before, after] = [
    signs(Math.max(0, terms[0].start - MARGIN), terms[0].start),
    signs(terms.at(-1)!.end, terms.at(-1)!.end + MARGIN),
  ];
  for (
    let unopened = -lowest;
    before.at(-1)?.kind === "!" || (unopened > 0 && before.at(-1)?.kind === "(");
  ) {
    pieces.unshift(before.pop()!);
    if (pieces[0].kind === "(") unopened--;
  }
  return [...pieces, ...after.slice(0, depth - lowest).filter((piece) => piece !== undefined)];
}

/** Undefined unless all the pieces form one expression. */
function parse(pieces: readonly ExpressionPiece[]): TermExpression | undefined {
  let at = 0;
  const chain = (
    operator: "&&" | "||",
    operand: () => TermExpression | undefined,
  ): TermExpression | undefined => {
    const operands = [operand()];
    for (; operands.at(-1) && pieces[at]?.kind === operator; operands.push(operand())) at++;
    if (!operands.every((each) => each !== undefined)) return undefined;
    return operands.length === 1
      ? operands[0]
      : { operator, operands, start: operands[0].start, end: operands.at(-1)!.end };
  };
  const anyOf = (): TermExpression | undefined => chain("||", () => chain("&&", single));
  const single = (): TermExpression | undefined => {
    const { kind, start, end } = pieces[at++] ?? {};
    if (typeof kind === "number") return { term: kind, start, end };
    if (kind !== "!" && kind !== "(") return undefined;
    const inner = kind === "!" ? single() : anyOf();
    if (!inner || (kind === "(" && pieces[at++]?.kind !== ")")) return undefined;
    return { operator: kind, operands: [inner], start, end: pieces[at - 1].end };
  };
  const whole = pieces.length < MAX_PIECES ? anyOf() : undefined;
  return at === pieces.length ? whole : undefined;
}

/** No compiler measures more than some hundred terms, and the parser recurses. */
const MAX_PIECES = 2000;
