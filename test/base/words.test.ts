import { expect, test } from "vitest";
import { cutTo } from "../../src/base/words.js";

test.each([
  ["abcd", "abcd"],
  ["abcde", "abc…"],
  ["a💀bc", "a💀…"],
  ["ab💀c", "ab…"],
])("%s is cut to four as %s, never within a character", (text, cut) => {
  expect(cutTo(text, 4)).toBe(cut);
});
