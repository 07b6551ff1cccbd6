import { expect, test } from "vitest";
import { withoutSignature } from "../../scripts/executable/signature.js";

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** A Mach-O program whose last segment starts at 256, with 16 bytes of symbols and then any signature. */
function program(signature = "") {
  const segment = Buffer.concat([
    words(0x19, 72),
    Buffer.from("__LINKEDIT".padEnd(16, "\0")),
    words(0, 0, 4096, 0, 256, 0, 16 + signature.length, 0, 1, 1, 0, 0),
  ]);
  const uuid = words(0x1b, 24, 1, 2, 3, 4);
  const commands = signature ? [segment, words(0x1d, 16, 272, signature.length), uuid] : [segment, uuid];
  const header = words(0xfeedfacf, 0x1000007, 3, 2, commands.length, Buffer.concat(commands).length, 0, 0);
  return Buffer.concat([Buffer.concat([header, ...commands], 256), Buffer.from("s".repeat(16) + signature)]);
}

test("a program loses its signature, with its command and its share of the last segment", () => {
  expect(withoutSignature(program("no longer true"))).toEqual(program());
  expect(withoutSignature(program())).toEqual(program());
});
