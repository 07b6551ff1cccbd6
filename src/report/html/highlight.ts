import { type Language, languageOf } from "../../source/comments.js";
import Prism from "prismjs";
import "prismjs/components/prism-c.js";
import "prismjs/components/prism-cpp.js";
import "prismjs/components/prism-fortran.js";
import { escapeMarkup } from "../markup.js";

/** One kind of token. */
interface Rule {
  startTag: string;
  pattern: RegExp;
}

/** `style` is a class in the style sheet, a single letter as pages hold so many. */
function rule(style: string, pattern: RegExp): Rule {
  return { startTag: `<i class="${style}">`, pattern };
}

/** The Prism tokens that get a colour. Of two that start at the same place, the earlier here wins. */
const STYLES = {
  comment: "c",
  "raw-string": "s",
  char: "s",
  "quoted-number": "n",
  string: "s",
  keyword: "k",
  boolean: "n",
  constant: "n",
  number: "n",
  function: "f",
};

/** Prism takes a whole directive as one token. Its first word is enough, and a macro's body then reads as code. */
const DIRECTIVE = rule("d", /^[ \t]*#[ \t]*(?:include[ \t]*<[^>\n]*>|[a-z]+)/gm);
const FIXED_FORM_COMMENT = rule("c", /^[c*].*/gim);

const C_RULES = rulesOf("c");
const RULES: Record<Language, Rule[]> = {
  // Headers, grammars and included fragments have any extension or none.
  c: rulesOf("cpp"),
  fortran: rulesOf("fortran"),
  "fixed-fortran": [FIXED_FORM_COMMENT, ...rulesOf("fortran")],
};
/** GCC's other languages, whose comments and quotes would be misread as C++. */
const OTHER_LANGUAGE = /\.(ad[abs]|cbl|cob|mod|rs|s)$/i;

/** A source this long is generated, and one of its tokens may be more than a regular expression can take. */
const MAX_HIGHLIGHTED_LENGTH = 4_000_000;

function rulesOf(language: string): Rule[] {
  const grammar = Prism.languages[language] as Record<string, Prism.GrammarValue | undefined>;
  const rules = Object.entries(STYLES).flatMap(([name, style]) =>
    [grammar[name] ?? []].flat().map((token) => {
      const pattern = token instanceof RegExp ? token : token.pattern;
      return rule(style, new RegExp(pattern, pattern.ignoreCase ? "gi" : "g"));
    }),
  );
  return [DIRECTIVE, ...rules];
}

/** The HTML of each line of a source. No element spans two lines. */
export function highlight(path: string, source: string): string[] {
  // A form feed is white space to the compiler, not a character to show.
  const text = source.replaceAll("\f", " ");
  const isPlain = text.length > MAX_HIGHLIGHTED_LENGTH || OTHER_LANGUAGE.test(path);
  const rules = isPlain ? [] : path.endsWith(".c") ? C_RULES : RULES[languageOf(path)];
  const lines: string[] = [];
  let line = "";
  let position = 0;
  let lineEnd = text.indexOf("\n");
  const takeUpTo = (end: number, startTag?: string): void => {
    for (; lineEnd >= 0 && lineEnd < end; lineEnd = text.indexOf("\n", position)) {
      lines.push(line + styled(text.slice(position, lineEnd), startTag));
      line = "";
      position = lineEnd + 1;
    }
    line += styled(text.slice(position, end), startTag);
    position = end;
  };
  scan(text, rules, (start, end, startTag) => {
    takeUpTo(start);
    takeUpTo(end, startTag);
  });
  takeUpTo(text.length);
  if (line) lines.push(line);
  return lines;
}

function styled(text: string, startTag: string | undefined): string {
  return startTag && text ? `${startTag}${escapeMarkup(text)}</i>` : escapeMarkup(text);
}

/**
 * Reports tokens from left to right, by keeping each rule's next match and taking the earliest.
 * `Prism.tokenize` splits a list of pieces once for each rule, which takes five times as long.
 */
function scan(
  text: string,
  rules: Rule[],
  onToken: (start: number, end: number, startTag: string) => void,
): void {
  const starts = rules.map(() => -1);
  for (let position = 0; ;) {
    let start = text.length;
    let earliest: Rule | undefined;
    for (let i = 0; i < rules.length; i++) {
      if (starts[i] < position) {
        rules[i].pattern.lastIndex = position;
        starts[i] = rules[i].pattern.exec(text)?.index ?? text.length;
      }
      if (starts[i] < start) {
        start = starts[i];
        earliest = rules[i];
      }
    }
    if (!earliest) return;
    position = earliest.pattern.lastIndex;
    onToken(start, position, earliest.startTag);
  }
}
