import fc from "fast-check";
import { expect, test } from "vitest";
import { findLineStarts } from "../../src/source/line-starts.js";

// 0x0b and 0x8a differ from a line feed by one bit, which a search by whole words could overlook.
test.each([
  ["LF", ["\n", "a", "\x0b", "\x8a", "\0"]],
  ["LF, CRLF or CR", ["\n", "\r", "a"]],
])("lines that end in %s are found wherever the end falls in a word", (_, characters) => {
  const texts = fc.string({ unit: fc.constantFrom(...characters), maxLength: 3000, size: "max" });
  fc.assert(
    fc.property(texts, fc.nat(3), (text, offset) => {
      const bytes = Buffer.from("\n".repeat(offset) + text, "latin1").subarray(offset);
      const ends = [...text.matchAll(/\r\n|\r|\n/g)].map((end) => end.index + end[0].length);
      expect([...findLineStarts(bytes)]).toEqual([0, ...ends]);
    }),
  );
});
