import { expect, test } from "vitest";
import { compileRegex } from "../../../src/front-ends/common/regex.js";

const compile = (value, options = {}) => compileRegex({ value, source: "--flag" }, options);

test.each([
  [String.raw`\Aab\z`, "ab", "abc"],
  [String.raw`^\Qa.b\E+$`, "a.bb", "axb"],
  ["^[[:space:]]*x", "\t x", ":x"],
  ["(?i)todo", "TODO", "to do"],
  ["(?P<name>a)b", "ab", "b"],
  [String.raw`/my\-tree\ 1/`, "/my-tree 1/", "/my_tree 1/"],
])("%s means what it does in Perl or Python", (pattern, match, other) => {
  expect([match, other].map((text) => compile(pattern).test(text))).toEqual([true, false]);
});

test("an anchor holds for each alternative", () => {
  expect(compile("a|b", { between: ["^", ""] }).test("xb")).toBe(false);
});

test.each([String.raw`a\h`, "[[:wide:]]", "a)(b", "*.c"])(
  "%s is refused, and its flag is named",
  (pattern) => {
    expect(() => compile(pattern, { between: ["^", ""] })).toThrow(`--flag: "${pattern}" is invalid.`);
  },
);
