import { describe, expect, test } from "vitest";
import { binariesIn, windowOnBytes } from "../../src/binary/open.js";
import { llvmFixture } from "../support/llvm.js";

const open = (path) => binariesIn(windowOnBytes(path, llvmFixture(path)));

// The expected values are those of llvm-readobj, llvm-nm and llvm-dwarfdump --uuid.
test.each([
  ["clang-19/gate", "elf linked 64 little"],
  ["formats/i386.elf", "elf linked 32 little"],
  ["formats/powerpc64.elf", "elf linked 64 big"],
  ["formats/elf.o", "elf object 64 big"],
  ["formats/mach-o.o", "mach-o object 64 little"],
  ["formats/i686.exe", "pe linked 32 little"],
  ["formats/x86_64.exe", "pe linked 64 little"],
  ["formats/coff.obj", "pe object 64 little"],
])("%s is %s-endian, and has a section with its sources", (path, expected) => {
  const [binary] = open(path);
  const { format, kind, is64Bit, littleEndian, sections } = binary;
  expect(`${format} ${kind} ${is64Bit ? 64 : 32} ${littleEndian ? "little" : "big"}`).toBe(expected);
  const bytes = binary.bytesOf(sections.find(({ name }) => /^(__llvm_|\.l)covmap/.test(name)));
  // The header of a list of sources ends with its version less one.
  expect(littleEndian ? bytes.readUInt32LE(12) : bytes.readUInt32BE(12)).toBe(6);
});

test.each(["elf.o", "mach-o.o", "coff.obj"])("the symbols of %s are spelled as in C", (name) => {
  const symbols = open(`formats/${name}`)[0].symbols();
  const namesOf = (wanted) =>
    symbols.filter((symbol) => symbol.name && symbol.defined === wanted).map((symbol) => symbol.name);
  expect(namesOf(true)).toEqual(expect.arrayContaining(["main", "opens"]));
  const needed = namesOf(false);
  expect(needed).toEqual(name === "elf.o" ? [".TOC."] : ["__llvm_profile_runtime"]);
});

test("each format has its kind of build id, and a universal file one for each processor", () => {
  const ids = (path) => open(path).map((binary) => binary.buildId());
  expect(ids("clang-19/gate")).toEqual(["0123456789abcdef19"]);
  expect(ids("formats/i386.elf")).toEqual([undefined]);
  expect(ids("formats/x86_64.exe")).toEqual(["759952450b7e4bce4c4c44205044422e"]);
  expect(ids("formats/universal.macho.gz")).toEqual([
    "4c4c44f955553144a1ac0641f5fc700f",
    "4c4c44cd55553144a1c1ce05e53c0ba7",
  ]);
});

describe("other files", () => {
  test.each([
    ["a script", "#!/bin/sh\necho this is no binary at all\n"],
    [
      "a text that starts like a DOS program",
      "MZ is how this sentence starts, and it goes on for more than sixty-four bytes",
    ],
    ["a Java class", "\xca\xfe\xba\xbe\0\0\0\x41 has the magic of a universal file"],
    ["a short file", "\x7fELF"],
  ])("%s is no binary", (_, text) => {
    expect(binariesIn(windowOnBytes("x", Buffer.from(text, "latin1")))).toEqual([]);
  });

  test.each(["clang-19/gate", "formats/mach-o.o", "formats/x86_64.exe"])(
    "%s is refused when cut short",
    (path) => {
      expect(() => binariesIn(windowOnBytes("x", llvmFixture(path).subarray(0, 400)))).toThrow(
        /^x: it ends before its /,
      );
    },
  );
});
