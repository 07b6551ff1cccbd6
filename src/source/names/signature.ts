// The name of a C++ function as a person would write it: short, and still apart from its overloads.
import { type Piece, piecesOf } from "./demangled.js";

/** What the standard library's headers hide from their users, and what stands in its place. */
const LIBRARY_SPELLINGS: [RegExp, string][] = [
  [/\bstd::(?:__cxx11|__1|__ndk1)::/g, "std::"],
  [/\[abi:\w+\]/g, ""],
  [/\bstd::basic_(\w+)<char, std::char_traits<char>(?:, std::allocator<char>)? ?>/g, "std::$1"],
  [/\bstd::basic_(\w+)<wchar_t, std::char_traits<wchar_t>(?:, std::allocator<wchar_t>)? ?>/g, "std::w$1"],
];

/** A container's last arguments, where they are of the kind that it has by default. */
const DEFAULT_ARGUMENT = /^std::(allocator|default_delete|less|hash|equal_to)</;
const HAS_DEFAULTS = /\bstd::(vector|deque|list|forward_list|(unordered_)?(multi)?(map|set)|unique_ptr)$/;

/** In a name that is longer than this, the arguments of templates are left out. */
const MAX_LENGTH = 120;
/** Arguments that nest deeper stay as they are. */
const MAX_DEPTH = 20;

/** A demangled name with `std::string` for its full spelling, and without the default arguments of containers. */
export function tidyName(name: string): string {
  if (!name.includes("std::") && !name.includes("[abi:")) return name;
  const respelled = LIBRARY_SPELLINGS.reduce((text, [hidden, usual]) => text.replace(hidden, usual), name);
  return (/, std::/.test(respelled) ? withoutDefaults(respelled, 0) : respelled).replaceAll(" >", ">");
}

function withoutDefaults(name: string, depth: number): string {
  const pieces = depth < MAX_DEPTH && name.includes(", std::") ? piecesOf(name) : undefined;
  if (!pieces) return name;
  const texts = pieces.map(({ text, bracket }, i) => {
    if (!bracket) return text;
    const items = itemsOf(text);
    if (HAS_DEFAULTS.test(pieces[i - 1].text))
      while (items.length > 1 && DEFAULT_ARGUMENT.test(items.at(-1)!)) items.pop();
    return bracket + items.map((item) => withoutDefaults(item, depth + 1)).join(", ") + text.at(-1)!;
  });
  return texts.join("");
}

/** What stands between the commas of a pair of brackets. */
function itemsOf(bracketed: string): string[] {
  const inner = bracketed.slice(1, -1);
  const items = [""];
  for (const { text, bracket } of piecesOf(inner) ?? [{ text: inner, bracket: "(" }]) {
    const [first, ...others] = bracket ? [text] : text.split(", ");
    items[items.length - 1] += first;
    for (const other of others) items.push(other);
  }
  return items;
}

/**
 * One name for a function's instances, by their demangled names: what they share, with "…" where they differ.
 * "int max<int>(int const&, bool)" and the same for `long` give "max<…>(… const&, bool)".
 */
export function sharedSignature(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  const whole = distinct.length === 1 ? tidyName(names[0]) : undefined;
  if (whole !== undefined && whole.length <= MAX_LENGTH) return whole;
  const first = piecesOf(names[0]);
  if (!first) return tidyName(names[0]);
  // Instances differ in their return types, so their pieces are matched from the end.
  const own = first.slice(nameStart(first));
  const others = distinct.slice(1).map(piecesOf);
  const texts = own.map(({ text, bracket }, i) => {
    if (bracket !== "(") return bracket ? "<…>" : i === 0 ? text.replace(AFTER_RETURN_TYPE, "") : text;
    const lists = new Set([text, ...others.map((pieces) => pieces?.at(i - own.length)?.text ?? text)]);
    return `(${sharedParameters([...lists].map(itemsOf))})`;
  });
  return tidyName(texts.join(""));
}

/** The end of a return type: a space that belongs to no other part of a name. */
const AFTER_RETURN_TYPE = /^(?:(?!\boperator\b|\{).)*(?<!\(anonymous) (?=\S)/;

/**
 * The piece in which a function's own name starts. A template's demangled name starts with its return type, which may
 * have brackets of its own.
 */
function nameStart(pieces: Piece[]): number {
  const parameters = pieces.findIndex(
    ({ bracket }, i) => bracket === "(" && !pieces[i - 1].text.endsWith("decltype "),
  );
  return Math.max(
    0,
    pieces.findLastIndex(
      ({ text, bracket }, i) => i < parameters && !bracket && AFTER_RETURN_TYPE.test(text),
    ),
  );
}

function sharedParameters(lists: string[][]): string {
  if (lists.some((list) => list.length !== lists[0].length)) return "…";
  return lists[0].map((_, i) => sharedType(lists.map((list) => list[i]))).join(", ");
}

/** One spelling for the types that a parameter has in the instances, with "…" for what differs or is too long. */
function sharedType(types: string[]): string {
  const agree = (spellings: string[]): boolean => spellings.every((spelling) => spelling === spellings[0]);
  if (agree(types) && tidyName(types[0]).length <= MAX_LENGTH / 2) return types[0];
  const outlines = [...new Set(types)].map(
    (type) =>
      piecesOf(type)
        ?.map(({ text, bracket }) => (bracket === "<" ? "<…>" : text))
        .join("") ?? type,
  );
  if (agree(outlines)) return outlines[0];
  const qualifiers = types.map((type) => /(?: const)?[*&]{0,3}$/.exec(type)![0]);
  return agree(qualifiers) ? `…${qualifiers[0]}` : "…";
}
