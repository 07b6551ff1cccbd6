import { expect, test } from "vitest";
import { ByteCursor } from "../../src/llvm/cursor.js";
import { decodeRegions } from "../../src/llvm/regions.js";

/** The bytes of ULEB128 numbers. */
function encode(numbers) {
  const bytesOf = (n) => (n < 128 ? [n] : [(n % 128) + 128, ...bytesOf(Math.floor(n / 128))]);
  return Buffer.from(numbers.flatMap(bytesOf));
}

const decode = (numbers, counters = [7, 2]) =>
  decodeRegions(new ByteCursor("p", encode(numbers)), counters).regions;
const [counter, difference, sum] = [1, 2, 3].map((tag) => (index) => 4 * index + tag);
const expansion = (file) => 8 * file + 4;
/** On the next line, from column 1 to 5. */
const SPAN = [1, 1, 0, 5];

test("the operand that refers to an expression says whether it adds or subtracts", () => {
  const regions = decode([1, 1, 1, counter(0), counter(1), 2, sum(0), ...SPAN, difference(0), ...SPAN]);
  expect(regions.map(({ line, count }) => [line, count])).toEqual([
    [1, 9],
    [2, 5],
  ]);
});

test("a sum of a hundred thousand labels needs no stack", () => {
  const length = 100_000;
  const expressions = Array.from({ length }, (_, i) => [i + 1 < length ? sum(i + 1) : 0, counter(1)]).flat();
  expect(decode([1, 1, length, ...expressions, 1, sum(0), ...SPAN])[0].count).toBe(2 * length);
});

test("a macro that is only another macro's call ran as often as that one's body", () => {
  const regions = decode([
    3,
    1,
    1,
    1,
    0,
    2,
    counter(0),
    ...SPAN,
    expansion(2),
    ...SPAN,
    1,
    counter(1),
    ...SPAN,
    1,
    expansion(1),
    ...SPAN,
  ]);
  expect(regions.map(({ count }) => count)).toEqual([7, 2, 2, 2]);
});

test.each([
  ["expression 0 is missing, or refers to itself", [1, 1, 1, sum(0), 0, 1, sum(0), ...SPAN]],
  ["the profile has no counter 2", [1, 1, 0, 1, counter(2), ...SPAN]],
  ["an expansion expands to itself", [2, 1, 1, 0, 1, counter(0), ...SPAN, 1, expansion(1), ...SPAN]],
  ["an expansion has the wrong file id 5", [1, 1, 0, 1, expansion(5), ...SPAN]],
  ["a region runs from line 1 to 2000000001", [1, 1, 0, 1, counter(0), 1, 1, 2e9, 1]],
  ["a region is of the unknown kind 9", [1, 1, 0, 1, 72, ...SPAN]],
  ["it ends before its 1000000 regions", [1, 1, 0, 1e6]],
  ["a function has no region", [1, 1, 0, 0]],
])("a map is refused where %s", (reason, numbers) => {
  expect(() => decode(numbers)).toThrow(`p: its coverage map is damaged: ${reason}`);
});
