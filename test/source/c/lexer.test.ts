import fc from "fast-check";
import { expect, test } from "vitest";
import { Lexer } from "../../../src/source/c/lexer.js";
import { DIRECTIVE, END, END_OF_DIRECTIVE, Vocabulary, WORD } from "../../../src/source/c/vocabulary.js";

function tokensOf(source) {
  const lexer = new Lexer(Buffer.from(source), new Vocabulary());
  const tokens = [];
  for (let code = lexer.next(); code !== END; code = lexer.next()) {
    const { start, end, line } = lexer;
    tokens.push({ code, start, end, line, text: code === END_OF_DIRECTIVE ? "¶" : lexer.text() });
  }
  return tokens;
}

test.each([
  ["a&&b||!c", "a && b || ! c"],
  ["x<<=1;y<<2>>3<=4", "x <<= 1 ; y << 2 > > 3 <= 4"],
  ["a/*&&*/b // ||\nc", "a b c"],
  ["a // joined \\\n still a comment\nb", "a b"],
  [String.raw`"a\"?" '\'' L'?' u8"x"`, String.raw`"a\"?" '\'' L'?' u8"x"`],
  ['R"x(a)" && )x" ? R', 'R"x(a)" && )x" ? R'],
  ["1'000 ? 1.5f : ...", "1'000 ? 1.5f : ..."],
  ["#define A(x) \\\n x##y\nz # w", "# define A ( x ) x ## y ¶ z # w"],
  ["#error don't\nif", "# error don ' t ¶ if"],
])("%j is read as %s", (source, expected) => {
  expect(
    tokensOf(source)
      .map(({ text }) => text)
      .join(" "),
  ).toBe(expected);
});

test("keywords have fixed codes, and equal words equal ones", () => {
  const [keyword, first, other, again] = tokensOf("while ab ba ab").map(({ code }) => code);
  expect([keyword, again]).toEqual([WORD.while, first]);
  expect(other).not.toBe(first);
});

test("in any bytes, tokens follow one another, each on the line that its line ends give", () => {
  const pieces = [
    "\n",
    "\r",
    "\\",
    '"',
    "'",
    'R"(',
    ')"',
    "/*",
    "*/",
    "//",
    "#",
    " ",
    "a",
    "1",
    "<",
    "=",
    ".",
  ];
  const piece = fc.oneof(
    fc.constantFrom(...pieces).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: "max" }), (parts) => {
      const bytes = Buffer.concat(parts);
      let end = 0;
      for (const token of tokensOf(bytes)) {
        expect(token.start).toBeGreaterThanOrEqual(end);
        end = token.end;
        expect(end).toBeLessThanOrEqual(bytes.length);
        if (token.code === END_OF_DIRECTIVE) continue;
        expect(token.line).toBe(bytes.toString("latin1", 0, token.start).split(/\r\n?|\n/).length);
      }
    }),
    { numRuns: 2000 },
  );
});

test("the quick search for directives finds those that reading every token does", () => {
  const pieces = [
    "\n",
    "\n",
    "\r\n",
    "\n#",
    "\n #",
    "#",
    "\\\n",
    "\\ \r\n",
    '"',
    "'",
    ' R"(',
    ')"',
    "/*",
    "*/",
    "/",
    "*",
    " ",
    "a",
  ];
  const vocabulary = new Vocabulary();
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }), (parts) => {
      const bytes = Buffer.from(parts.join(""));
      const [slow, quick] = [new Lexer(bytes, vocabulary), new Lexer(bytes, vocabulary)];
      const [expected, found] = [[], []];
      for (let code; (code = slow.next()) !== END;) if (code === DIRECTIVE) expected.push(slow.start);
      for (; quick.nextDirective(); quick.finishDirective()) found.push(quick.start);
      expect(found).toEqual(expected);
    }),
    { numRuns: 20_000 },
  );
});
