import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { nameDigest } from "../../src/llvm/digest.js";

test("a digest is MD5 at every length around the ends of a block", () => {
  const bytes = Buffer.from(Array.from({ length: 300 }, (_, i) => (i * 131) % 256));
  for (let length = 0; length < 200; length++) {
    const expected = createHash("md5")
      .update(bytes.subarray(7, 7 + length))
      .digest();
    expect([...nameDigest(bytes, 7, 7 + length).subarray(0, 2)]).toEqual([
      expected.readInt32LE(0),
      expected.readInt32LE(4),
    ]);
  }
});
