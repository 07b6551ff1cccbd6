import { describe, expect, test } from "vitest";
import { magicOf, WireReader } from "../../src/wire/reader.js";
import { decodeName, encodeName } from "../../src/base/byte-names.js";
import { parseVersion } from "../../src/wire/version.js";
import { WireWriter } from "../../src/wire/writer.js";
import { header, words } from "../support/binary.js";

const open = (...rest) => new WireReader(words("gcda", "B13*", 7, ...rest), "a.gcda", "gcda");

describe("versions", () => {
  test.each([
    ["402*", 4, 2],
    ["409*", 4, 9],
    ["603*", 6, 3],
    ["A93*", 9, 3],
    ["B22*", 12, 2],
    ["B60 ", 16, 0],
  ])("%s is %i.%i", (text, major, minor) => {
    expect(parseVersion(text)).toEqual({ text, major, minor, level: 100 * major + minor });
  });

  test("a later GCC keeps its number, and is read with the layout of 16", () => {
    expect(parseVersion("C01*")).toMatchObject({ major: 20, level: 1601 });
  });

  test.each(["", "B22", "b22*", "1.2*", "B2x*"])("%j is none", (text) => {
    expect(parseVersion(text)).toBeUndefined();
  });
});

describe("the reader", () => {
  test("takes the byte order from the magic word, and a counter's low word first in both", () => {
    const little = words("gcda", "B13*", 7, 0x01a10000, 2, 1, 2);
    for (const [bytes, bigEndian] of [
      [little, false],
      [Buffer.from(little).swap32(), true],
    ]) {
      expect(magicOf(bytes)).toBe("gcda");
      const reader = new WireReader(bytes, "a.gcda", "gcda");
      expect(reader.header).toEqual(header("B13*", { bigEndian }));
      reader.nextRecord();
      expect(reader.counter()).toBe(2n * 2n ** 32n + 1n);
    }
  });

  test("passes over what is unread of a record, and stops at a zero tag", () => {
    const reader = open(0x11, 2, 1, 2, 0x22, 0, 0, 0x33);
    const tags = [];
    while (reader.nextRecord()) tags.push(reader.tag);
    expect(tags).toEqual([0x11, 0x22]);
  });

  test("cannot read past the end of a record", () => {
    const reader = open(0x11, 1, 5, 0x22, 0);
    reader.nextRecord();
    expect(() => reader.counter()).toThrow("a.gcda: a record ends in the middle of a field (at byte 24)");
  });

  test.each([
    [
      "a length past the end",
      [0x11, 1000, 1],
      "cut short: a record needs 4000 bytes and 4 are left (at byte 12)",
    ],
    ["a negative length outside counters", [0x01000000, -2], "negative length (at byte 12)"],
    [
      "more zeros than a record may stand for",
      [0x01a10000, -(2 ** 21) - 2],
      "more zero counters than the limit",
    ],
    [
      "more zeros than a file may",
      Array(17)
        .fill([0x01a10000, -(2 ** 21)])
        .flat(),
      "in a file (at byte 140)",
    ],
  ])("refuses %s", (_, rest, message) => {
    const reader = open(...rest);
    expect(() => {
      while (reader.nextRecord());
    }).toThrow(message);
  });

  test("refuses the other format, and an unknown version", () => {
    expect(() => new WireReader(words("gcno", "B13*", 7), "a", "gcda")).toThrow("a: not a gcov counts file");
    expect(() => new WireReader(words("gcda", 1, 7), "a", "gcda")).toThrow(
      "unknown version word 0x1 (at byte 4)",
    );
  });
});

describe("strings", () => {
  test.each([
    ["B13*", "abc", [1, 0, 0, 0, 97, 98, 99, 0]],
    ["B13*", "abcd", [2, 0, 0, 0, 97, 98, 99, 100, 0, 0, 0, 0]],
    ["B22*", "abcd", [5, 0, 0, 0, 97, 98, 99, 100, 0]],
  ])("under %s, %s is padded as GCC does", (version, text, expected) => {
    const writer = new WireWriter(header(version), "gcno");
    const start = writer.position;
    writer.string(text);
    expect([...writer.written(start)]).toEqual(expected);
    expect(new WireReader(writer.written(), "a", "gcno").string()).toBe(text);
  });

  test("a name that is not UTF-8 keeps its bytes", () => {
    const latin1 = Buffer.from("café.c", "latin1");
    expect(encodeName(decodeName(latin1))).toEqual(latin1);
    expect(decodeName(Buffer.from("café\ufffd.c"))).toBe("café\ufffd.c");
  });
});
