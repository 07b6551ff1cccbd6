import fc from "fast-check";
import { expect, test } from "vitest";
import { NameSet } from "../../src/gcno/names.js";
import { encodeName } from "../../src/base/byte-names.js";

// Eight bytes of 0xff are a NaN, and the two zeros differ only in their top bit, as doubles that compare equal.
const piece = fc.constantFrom("a", "b", "\udcff".repeat(8), "\0".repeat(8), `${"\0".repeat(7)}\udc80`);

test("two names get one number exactly when their bytes agree", () => {
  const names = fc.array(
    fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join("")),
    { maxLength: 60 },
  );
  fc.assert(
    fc.property(names, (texts) => {
      const set = new NameSet();
      const distinct = [...new Set(texts)];
      for (const text of texts) {
        const bytes = Uint8Array.from(encodeName(`<${text}>`));
        const range = [new DataView(bytes.buffer), 1, bytes.length - 1];
        const number = set.numberOf(...range);
        expect(number).toBe(distinct.indexOf(text));
        expect(set.list.text(number)).toBe(text);
        for (let other = 0; other < set.list.size; other++)
          expect(set.list.equals(other, ...range)).toBe(other === number);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
