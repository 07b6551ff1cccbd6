import fc from "fast-check";
import { expect, test } from "vitest";
import { ByteWriter, snippet } from "../../src/report/byte-writer.js";

test("numbers are written in full, with or without commas", () => {
  const out = new ByteWriter();
  const count = fc.oneof(fc.nat(2000), fc.nat(), fc.maxSafeNat(), fc.constantFrom(2 ** 31, 1e6, 2 ** 70));
  fc.assert(
    fc.property(count, (value) => {
      out.digits(value);
      out.text(" ");
      out.groupedDigits(value);
      expect(out.take().toString()).toBe(`${BigInt(value)} ${BigInt(value).toLocaleString("en-US")}`);
    }),
  );
});

test("nothing is lost as the output grows", () => {
  const out = new ByteWriter();
  const piece = snippet("<nine ch>");
  for (let i = 0; i < 50_000; i++) {
    out.put(piece);
    out.text("é");
  }
  expect(out.take().toString() === "<nine ch>é".repeat(50_000)).toBe(true);
});
