import { expect, test } from "vitest";
import { readJsonItems, TAKEN } from "../../src/io/json-items.js";

function read(text, size = Infinity) {
  const [bytes, chunks, items] = [Buffer.from(text), [], []];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const rest = readJsonItems(chunks, "a.json", [{ place: ["files"], onItem: (item) => items.push(item) }]);
  return { items, rest };
}

test.each([1, 7, Infinity])("the objects of a list are taken out of chunks of %d bytes", (size) => {
  const document = { other: [{ a: 1 }], files: [{ name: 'a"}\\' }, { files: [{}] }] };
  expect(read(JSON.stringify(document), size)).toEqual({
    items: document.files,
    rest: { other: document.other, files: [TAKEN, TAKEN] },
  });
});

test("a bracket too many is a syntax error, whatever follows it", () => {
  expect(() => read('{"files": []}\n] {"a": {}}')).toThrow(/^a\.json: not valid JSON: .* on line 2/);
});
