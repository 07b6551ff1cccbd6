import { expect, test } from "vitest";

import { decodeText, decodeWithPaths, encodingNamed } from "../../src/io/text.js";

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

test.each([
  ["UTF-8 with one stray byte", bytes("café 日本 ", [0xa9]), undefined, "café 日本 \ufffd"],
  ["Windows-1252", bytes([0x93], "caf", [0xe9, 0x94, 0x20, 0x80]), "latin1", "“café” €"],
  ["Cyrillic", bytes([0xe4, 0xe0]), "cp1251", "да"],
  ["Shift-JIS, with a backslash as a second byte", bytes("// ", [0x95, 0x5c, 0x8e, 0xa6]), "sjis", "// 表示"],
  ["UTF-8 with its mark, whatever is named", bytes("\ufeffé\r\n"), "cp1251", "é\n"],
  ["UTF-16 with its mark", Buffer.from("\ufeffé\r", "utf16le").swap16(), undefined, "é\n"],
])("%s is shown as it was written", (_, saved, label, text) => {
  expect(decodeText(saved, label && encodingNamed(label))).toBe(text);
});

test("a path that is not UTF-8 keeps its bytes, and leaves the others as they are", () => {
  expect(decodeWithPaths(bytes("\ufeffcafé\r\ncaf", [0xe9]))).toBe("café\r\ncaf\udce9");
});

test.each(["klingon", "", "iso-2022-kr"])("%j is no encoding that can be read", (label) => {
  expect(encodingNamed(label)).toBeUndefined();
});
