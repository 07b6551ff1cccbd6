/** Notes and counts of generated functions, larger than a compiler builds in reasonable time. */
import { encodeCounts } from "../../dist/gcda/write.js";
import { encodeNotes } from "../../dist/gcno/write.js";
import { parseVersion } from "../../dist/wire/version.js";

/**
 * `size` if-else statements in a row, entered `calls` times and run through `turns` times, by a loop around
 * them if that is more. Each arc is `[from, to, count, onTree]`.
 */
export function chainOfDiamonds(size, { calls, turns = calls, oneLine = false, firstLine = 1 }) {
  const last = 2 + 3 * size;
  const arcs = [[0, 2, calls, true]];
  for (let test = 2; test < last; test += 3) {
    const taken = (7 * test) % (turns + 1);
    arcs.push([test, test + 1, taken, true], [test, test + 2, turns - taken, true]);
    arcs.push([test + 1, test + 3, taken, true], [test + 2, test + 3, turns - taken, false]);
  }
  if (turns > calls) arcs.push([last, 2, turns - calls, false]);
  arcs.push([last, last + 1, calls, true], [last + 1, 1, calls, false]);
  return { blockCount: last + 2, arcs, lineOf: (block) => (oneLine ? firstLine : firstLine + block - 2) };
}

/** One line, run once, with a loop around `size` loops in a row. Each loop is a test and a body. */
export function loopsInALoop(size, { outerTurns, innerTurns }) {
  const after = 3 + 2 * size;
  const arcs = [
    [0, 2, 1, true],
    [2, 3, outerTurns, true],
    [2, after + 1, 1, true],
  ];
  for (let test = 3; test < after; test += 2) {
    const turns = outerTurns * innerTurns;
    arcs.push(
      [test, test + 1, turns, true],
      [test, test + 2, outerTurns, true],
      [test + 1, test, turns, false],
    );
  }
  arcs.push([after, 2, outerTurns, false], [after + 1, 1, 1, false]);
  return { blockCount: after + 2, arcs, lineOf: () => 1 };
}

/** `size` tests in a row, each of which may return. It has a prime path for each, and one call passes them all. */
export function earlyReturns(size) {
  const last = 2 + 2 * size;
  const arcs = [[0, 2, 1, true]];
  for (let test = 2; test < last; test += 2)
    arcs.push([test, test + 1, 0, true], [test, test + 2, 1, true], [test + 1, last, 0, false]);
  arcs.push([last, 1, 1, false]);
  return { blockCount: last + 1, arcs, lineOf: (block) => block - 1, pathCount: size + 1 };
}

/** With a `pathCount` the files are those of GCC 15 with -fpath-coverage, and no path is marked as taken. */
export function objectBytes({ blockCount, arcs, lineOf, pathCount = 0 }) {
  const header = {
    bigEndian: false,
    version: parseVersion(pathCount ? "B53*" : "B22*"),
    stamp: 1,
    checksum: 0,
  };
  const pathBits = { kind: "zeros", counter: 9, length: Math.ceil(pathCount / 64) };
  const identity = { kind: "function", ident: 1, linenoChecksum: 2, cfgChecksum: 3 };
  const place = {
    source: "generated.c",
    startLine: lineOf(2),
    startColumn: 1,
    endLine: lineOf(blockCount - 1),
    endColumn: 1,
  };
  const outOf = Array.from({ length: blockCount }, (_, block) => ({ kind: "arcs", block, arcs: [] }));
  for (const [from, to, , onTree] of arcs) outOf[from].arcs.push({ to, flags: onTree ? 1 : 0 });
  const lines = outOf.slice(2).map(({ block }) => ({
    kind: "lines",
    block,
    locations: [{ source: place.source, lines: [lineOf(block)] }],
  }));
  const values = BigInt64Array.from(
    arcs.filter((arc) => !arc[3]),
    (arc) => BigInt(arc[2]),
  );
  return {
    notes: encodeNotes({
      header: { ...header, cwd: "/generated", unexecutedBlocks: 1 },
      records: [
        { ...identity, ...place, name: "generated", artificial: false },
        { kind: "blocks", count: blockCount },
        ...outOf,
        ...lines,
        ...(pathCount ? [{ kind: "paths", count: pathCount }] : []),
      ],
      trailer: new Uint8Array(0),
    }),
    counts: encodeCounts({
      header,
      records: [identity, { kind: "counters", counter: 0, values }, ...(pathCount ? [pathBits] : [])],
      trailer: new Uint8Array(4),
    }),
  };
}
