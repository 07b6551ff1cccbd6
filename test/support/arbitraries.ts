/** Random notes and counts for fast-check. */
import fc from "fast-check";
import { counterKinds } from "../../src/gcda/profile.js";
import { parseVersion } from "../../src/wire/version.js";
import { counters, functionHead, header, summary } from "./binary.js";

/** A failure can be repeated: the seed is fixed, unless TSGCOV_SEED gives another. */
export const SEEDED = { seed: Number(process.env.TSGCOV_SEED ?? 1), numRuns: 150 };

const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const count64 = fc.oneof(fc.bigInt(0n, 5n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
const VERSIONS = [
  "402*",
  "407*",
  "408*",
  "504*",
  "A74*",
  "A84*",
  "A93*",
  "B02*",
  "B13*",
  "B22*",
  "B42*",
  "B61*",
];

/** UTF-8, or bytes that are not. */
const name = fc.oneof(
  fc.string({ unit: "grapheme", minLength: 1 }).filter((text) => !text.includes("\0")),
  fc.constant("caf\udce9.c"),
);

const unknownRecord = fc.record({
  kind: fc.constant("raw"),
  tag: fc.constantFrom(0x01710000, 0xb1000000, 0x12345678),
  data: fc.array(word, { maxLength: 3 }).map((list) => Buffer.from(Uint32Array.from(list).buffer)),
});

const anyHeader = fc
  .tuple(fc.constantFrom(...VERSIONS), fc.boolean(), word, word)
  .map(([text, bigEndian, stamp, checksum]) =>
    header(text, { bigEndian, stamp, checksum: parseVersion(text).major >= 12 ? checksum : 0 }),
  );

const plain = (model) => fc.record(model, { noNullPrototype: true });
const constant = fc.constant;

export const anyCounts = anyHeader.chain((head) => {
  const { level } = head.version;
  const counter = fc.nat(12);
  const old = {
    kind: constant("oldSummary"),
    scope: fc.constantFrom("object", "program"),
    checksum: word,
    counters: word,
    runs: word,
  };
  const sums = plain({ all: count64, runMax: count64, sumMax: count64 });
  const histogram = fc
    .uniqueArray(plain({ index: fc.nat(251), counters: word, least: count64, sum: count64 }), {
      selector: ({ index }) => index,
    })
    .map((buckets) => buckets.sort((a, b) => a.index - b.index));
  const anySummary =
    level >= 900
      ? plain({ kind: constant("summary"), runs: word, sumMax: word })
      : fc.oneof(plain(old), plain({ ...old, sums }), plain({ ...old, sums, histogram }));
  const fields = {
    kind: constant("function"),
    ident: word,
    linenoChecksum: word,
    cfgChecksum: level >= 407 ? word : constant(0),
  };
  const values = fc.oneof(
    fc.tuple(counter, fc.array(count64)).map(([kind, list]) => counters(kind, ...list)),
    plain({ kind: constant("zeros"), counter, length: fc.integer({ min: 1, max: 99 }) }),
  );
  const fn = fc.tuple(
    fc.oneof(plain(fields), plain({ ...fields, name })),
    fc.array(values, { maxLength: 3 }),
  );
  const part = fc.oneof(fn, anySummary, unknownRecord, constant({ kind: "placeholder" }));
  return plain({
    header: constant(head),
    records: fc.array(part).map((parts) => parts.flat(2)),
    trailer: fc.constantFrom(0, 4, 8).map((length) => Buffer.alloc(length)),
  });
});

export const anyNotes = anyHeader.chain((head) => {
  const { level } = head.version;
  const since = (first, value, otherwise = 0) => (level >= first ? value : constant(otherwise));
  const block = fc.nat(3);
  const fn = fc.tuple(
    plain({
      kind: constant("function"),
      ident: word,
      linenoChecksum: word,
      cfgChecksum: since(407, word),
      name,
      artificial: since(800, fc.boolean(), false),
      source: name,
      startLine: word,
      startColumn: since(800, word),
      endLine: since(800, word),
      endColumn: since(900, word),
    }),
    constant({ kind: "blocks", count: 4 }),
    fc.array(plain({ kind: constant("arcs"), block, arcs: fc.array(plain({ to: block, flags: word })) }), {
      maxLength: 3,
    }),
    fc.uniqueArray(
      plain({
        kind: constant("lines"),
        block,
        locations: fc.array(plain({ source: name, lines: fc.array(word.filter(Boolean)) }), { maxLength: 2 }),
      }),
      { selector: (record) => record.block },
    ),
    since(
      1400,
      plain({ kind: constant("conditions"), conditions: fc.array(plain({ block, terms: fc.nat(64) })) }),
      [],
    ),
    since(1500, plain({ kind: constant("paths"), count: word }), []),
    fc.array(unknownRecord, { maxLength: 1 }),
  );
  return plain({
    header: fc
      .tuple(since(900, name, ""), since(800, fc.nat(1)))
      .map(([cwd, unexecutedBlocks]) => ({ ...head, cwd, unexecutedBlocks })),
    records: fc.array(fn, { maxLength: 3 }).map((parts) => parts.flat(2)),
    trailer: constant(Buffer.alloc(0)),
  });
});

/** Three runs of one GCC 15 object, as records. Their lists of values never fill up. */
export const threeRuns = fc
  .array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 })
  .chain((sizes) => {
    const tallies = fc.uniqueArray(fc.tuple(fc.bigInt(0n, 9n), fc.bigInt(1n, 2n ** 40n)), {
      selector: ([value]) => value,
    });
    const list = tallies.map((pairs) => [
      pairs.reduce((sum, [, count]) => sum + count, 0n),
      BigInt(pairs.length),
      ...pairs.flat(),
    ]);
    const countersOf = (size) =>
      counterKinds(parseVersion("B51*")).map(({ name: kind, rule }, number) => {
        const value = rule.blank ? list : kind === "arcs" ? fc.bigInt(0n, 2n ** 60n) : count64;
        return fc
          .array(value, { minLength: size, maxLength: size })
          .map((values) => counters(number, ...values.flat()));
      });
    const fn = (size, i) =>
      fc.option(fc.tuple(constant(functionHead(i + 1)), ...countersOf(size)), {
        nil: { kind: "placeholder" },
      });
    const run = fc
      .tuple(
        fc.tuple(word, word).map((pair) => summary(...pair)),
        ...sizes.map(fn),
      )
      .map((parts) => parts.flat());
    return fc.tuple(run, run, run);
  });
