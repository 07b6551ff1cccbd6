// The one scanner of demangled C++ names, and the shorter forms that are made with it.

/** The brackets of a name, and before them those uses of the same characters that open or close nothing. */
const BRACKETS = /\(anonymous namespace\)|\boperator(?:\(\)|<=>|<<=?|>>=?|->\*?|[<>]=?)|->|[<>()]/g;

/** Text outside all brackets, or an outermost pair of brackets with all that it holds. */
export interface Piece {
  text: string;
  bracket?: "<" | "(";
}

/**
 * Cuts a name at its outermost brackets. Undefined where they do not pair, as an expression among the arguments can
 * hold a lone `<` or `>`.
 */
export function piecesOf(name: string): Piece[] | undefined {
  const pieces: Piece[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of name.matchAll(BRACKETS)) {
    if ((token === "<" || token === "(") && depth++ === 0) {
      pieces.push({ text: name.slice(start, index) });
      start = index;
    } else if ((token === ">" || token === ")") && --depth === 0) {
      pieces.push({ text: name.slice(start, index + 1), bracket: name[start] as Piece["bracket"] });
      start = index + 1;
    }
  }
  return depth === 0 ? [...pieces, { text: name.slice(start) }] : undefined;
}

/** What the instances of a template have in common: "max<…>(…)" for "int max<int>(int, int)". */
export function templateName(instance: string): string {
  const outline = piecesOf(instance)
    ?.map(({ text, bracket }) => (bracket && text !== "()" ? `${bracket}…${text.at(-1)}` : text))
    .join("");
  if (outline === undefined) return instance;
  // A function template's name starts with its return type, which differs between instances.
  const name = /(?:\(anonymous namespace\)|\S)*?(?:\boperator\b.*?)?<\u2026>\(/.exec(outline);
  return name ? outline.slice(name.index) : outline;
}

/** `int ns::max<int>(int, int) const` gives `ns::max`. */
export function bareName(name: string): string {
  let scope = "";
  let operator = "";
  for (const { text, bracket } of piecesOf(name) ?? [{ text: name.replace(/(?<!operator)[<(].*/s, "") }]) {
    if (operator && bracket === "(") break;
    if (bracket) continue;
    // An operator's name may hold spaces and a type, and runs up to its parameters.
    const at = operator ? 0 : text.search(/\boperator\b|$/);
    scope += text.slice(0, at);
    operator += text.slice(at);
  }
  const plain = scope.replace(/\(anonymous namespace\)|\[[^\]]*\]/g, "");
  return (
    plain
      .replace(/( (const|volatile|&&?))+$/, "")
      .split(" ")
      .at(-1)! + operator.trimEnd()
  );
}
