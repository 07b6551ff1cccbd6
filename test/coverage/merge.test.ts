import fc from "fast-check";
import { expect, test } from "vitest";
import { inOrder, lineCountsOf, mergeFiles } from "../../src/coverage/merge.js";
import { emptyFile } from "../../src/coverage/model.js";

const small = (max) => fc.integer({ min: 0, max });
const line = fc.integer({ min: 1, max: 5 });
const owner = fc.constantFrom("", "f", "g");
const list = (item) => fc.array(item, { maxLength: 4 });
const terms = fc.tuple(fc.boolean(), fc.boolean()).map((pair) => [...pair]);
const plain = (model) => fc.record(model, { noNullPrototype: true });

const file = plain({
  path: fc.constantFrom("a.c", "b.c"),
  lines: list(fc.tuple(line, small(3))).map(lineCountsOf),
  functions: list(
    fc
      .tuple(fc.constantFrom("f", "g"), small(2), line, small(9), small(2))
      .map(([id, instance, line, endLine, count]) => ({
        id,
        name: id + instance,
        line,
        endLine,
        count,
        instances: [{ name: id + instance, count }],
      })),
  ),
  branches: list(
    plain({
      line,
      owner,
      block: small(1),
      counts: fc.array(fc.option(small(3)), { minLength: 2, maxLength: 3 }),
      throws: fc.subarray([0, 1]),
    }),
  ),
  conditions: list(plain({ line, owner, index: small(1), coveredTrue: terms, coveredFalse: terms })),
  paths: list(
    plain({ line, owner, cfgChecksum: small(1), total: fc.constant(4), covered: fc.bigInt(0n, 15n) }),
  ),
  excludedLines: list(line),
}).map(inOrder);
const shard = list(file).map(mergeFiles);
const merge = (a, b) => mergeFiles([...a, ...b]);

test("the merge is commutative and associative", () => {
  const laws = fc.property(shard, shard, shard, (a, b, c) => {
    expect(merge(a, b)).toEqual(merge(b, a));
    expect(merge(merge(a, b), c)).toEqual(merge(a, merge(b, c)));
  });
  fc.assert(laws, { seed: 1, numRuns: 500 });
});

test("branches of one shape are summed, and others kept apart", () => {
  const withBranches = (...counts) => ({
    ...emptyFile("a.c"),
    branches: [{ line: 1, owner: "f", block: 0, counts, throws: [] }],
  });
  const [{ branches }] = mergeFiles([
    withBranches(1, 0),
    withBranches(null, null),
    withBranches(2, 5),
    withBranches(1, 1, 1),
  ]);
  expect(branches.map(({ counts }) => counts)).toEqual([
    [3, 5],
    [1, 1, 1],
  ]);
});
