import { expect, test } from "vitest";

import { decodeText } from "../../src/io/text.js";

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

test.each([
  ["UTF-8 with one stray byte", bytes("café 日本 ", [0xa9]), "café 日本 ©"],
  ["UTF-8 with a character cut short", bytes("日本語 ", [0xe6], " x"), "日本語 æ x"],
  ["Windows-1252", bytes([0x93], "caf", [0xe9, 0x94, 0x20, 0x80]), "“café” €"],
  ["Shift-JIS, with a backslash as a second byte", bytes("// ", [0x95, 0x5c, 0x8e, 0xa6]), "// 表示"],
])("%s is shown as it was written", (_, saved, text) => {
  expect(decodeText(saved)).toBe(text);
});
