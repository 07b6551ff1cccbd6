import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { joinComputedGotos } from "../../src/flow/computed-goto.js";
import { ARC_THROW } from "../../src/flow/graph.js";
import { findLoops } from "../../src/flow/loops.js";
import { ARC_FAKE } from "../../src/gcno/notes.js";

/** From arcs written as [from, to, count, flags]. Block 0 is the entry, and 1 the exit. */
function flowOf(arcs) {
  return {
    blockCount: arcs.reduce((most, [from, to]) => Math.max(most, from, to), 1) + 1,
    exit: 1,
    from: arcs.map((arc) => arc[0]),
    to: arcs.map((arc) => arc[1]),
    counts: arcs.map((arc) => arc[2] ?? 0),
    flags: arcs.map((arc) => arc[3] ?? 0),
  };
}

/** "0>2:1 2>1:1f": each arc with its count, then `f` if it is fake or `x` if it is an exception's. */
function parse(text) {
  const arcs = [...text.matchAll(/(\d+)>(\d+):(\d+)([fx]?)/g)];
  const flags = { f: ARC_FAKE, x: ARC_THROW };
  return flowOf(arcs.map(([, from, to, count, kind]) => [+from, +to, +count, flags[kind]]));
}

function loopsOf(flow) {
  const named = (arc) => `${flow.from[arc]}>${flow.to[arc]}`;
  return findLoops(flow).map((loop) => ({
    ...loop,
    parent: loop.parent?.header,
    exits: loop.exits.map(named),
    likelyExit: loop.likelyExit === undefined ? undefined : named(loop.likelyExit),
  }));
}

describe("natural loops", () => {
  test("branches that rejoin are no loop, even through an arc to an earlier block", () => {
    expect(loopsOf(parse("0>2:2 2>3:1 2>4:1 4>3:1 3>1:2"))).toEqual([]);
  });

  test("nested loops have their own entries and repeats", () => {
    const flow = parse("0>2:1 2>3:3 3>4:12 4>3:12 3>5:3 5>2:3 2>6:1 6>1:1");
    expect(loopsOf(flow)).toMatchObject([
      { header: 2, depth: 1, parent: undefined, entries: 1, repeats: 3, blocks: [2, 5], exits: ["2>6"] },
      { header: 3, depth: 2, parent: 2, entries: 3, repeats: 12, blocks: [3, 4], exits: ["3>5"] },
    ]);
  });

  test("a block that jumps to itself is a loop", () => {
    expect(loopsOf(parse("0>2:2 2>2:7 2>1:2"))).toMatchObject([{ entries: 2, repeats: 7, hotPath: [2] }]);
  });

  test("several latches make one loop, and the hot path takes the busier", () => {
    const flow = parse("0>2:1 2>3:10 3>4:3 3>5:7 4>2:3 5>2:7 2>1:1");
    expect(loopsOf(flow)).toMatchObject([{ repeats: 10, hotPath: [2, 3, 5] }]);
  });

  test("the hot path goes past an inner loop by its busiest exit", () => {
    const flow = parse("0>2:1 2>3:5 3>4:90 4>3:86 3>5:1 4>6:4 5>2:1 6>2:4 2>1:1");
    expect(loopsOf(flow).map(({ hotPath }) => hotPath)).toEqual([
      [2, 3, 6],
      [3, 4],
    ]);
  });

  test("a return from an inner loop leaves the outer one too", () => {
    const flow = parse("0>2:4 2>3:5 3>4:9 4>3:6 4>5:3 3>2:2 2>5:1 5>1:4");
    expect(loopsOf(flow).map(({ exits }) => exits)).toEqual([
      ["4>5", "2>5"],
      ["4>5", "3>2"],
    ]);
  });

  test.each([
    [9, 0, "2>4"],
    [1, 5000, "3>4"],
    [9, 1, undefined],
    [0, 0, undefined],
  ])("of exits taken %i and %i times, the likely one is %s", (first, second, likelyExit) => {
    const flow = parse(`0>2:${first + second} 2>3:${second} 3>2:0 2>4:${first} 3>4:${second} 4>1:0`);
    expect(loopsOf(flow)).toMatchObject([{ likelyExit }]);
  });

  test("fake arcs are neither exits nor ways in", () => {
    const flow = parse("0>2:1 0>3:4f 2>3:5 3>2:4 3>1:5f");
    expect(loopsOf(flow)).toMatchObject([{ header: 2, irreducible: false, entries: 1, exits: [] }]);
  });

  test("a loop behind a non-local goto's label is found", () => {
    expect(loopsOf(parse("0>2:1 0>3:1f 2>1:1f 3>4:1 4>4:5 4>1:1"))).toMatchObject([
      { header: 4, repeats: 5 },
    ]);
  });
});

describe("irreducible regions", () => {
  test("a cycle with two ways in is entered by both", () => {
    const flow = parse("0>2:5 2>3:2 2>4:3 3>4:12 4>3:10 4>1:5");
    expect(loopsOf(flow)).toMatchObject([
      { irreducible: true, header: 3, depth: 1, blocks: [3, 4], entries: 5, repeats: 10, exits: ["4>1"] },
    ]);
  });

  test("a region nests in a loop, and adds no depth to the loop inside it", () => {
    const flow = parse("0>2:1 2>3:1 2>4:1 3>3:6 3>4:4 4>3:3 4>5:2 5>2:1 5>1:1");
    expect(loopsOf(flow)).toMatchObject([
      { irreducible: false, header: 2, depth: 1, repeats: 1 },
      { irreducible: true, header: 3, depth: 2, parent: 2, entries: 2, repeats: 3, blocks: [4] },
      { irreducible: false, header: 3, depth: 2, parent: 3, entries: 4, repeats: 6, blocks: [3] },
    ]);
  });
});

describe("computed goto", () => {
  const interpreter = "0>2:1 0>4:6f 0>5:1f 2>3:1 3>1:7f 4>3:6 5>1:0 ";
  const joined = (text, unnamed) => joinComputedGotos(parse(text), (block) => !unnamed.includes(block));

  test.each([
    ["has no line", [3]],
    ["was merged with a statement", []],
  ])("the dispatcher heads a loop when it %s", (_, unnamed) => {
    const flow = joined(interpreter.replace("5>1:0", "5>6:1 6>1:1 2>7:0 7>1:0f"), unnamed);
    expect(loopsOf(flow)).toMatchObject([{ header: 3, entries: 1, repeats: 6, exits: ["3>5"] }]);
  });

  test("the end of an exception's clean-up is not the dispatcher", () => {
    const flow = joined("0>2:0 0>5:0f 2>3:0x 2>4:0 2>1:0f 3>1:0f 4>1:0f 5>4:0", [3, 4]);
    expect(loopsOf(flow)).toMatchObject([{ header: 4 }]);
  });

  test("setjmp is not a label", () => {
    const flow = parse("0>2:1 0>3:1f 2>3:1 3>4:2 3>1:0f 4>1:2f");
    expect(joinComputedGotos(flow, () => true)).toBe(flow);
  });
});

describe("any graph", () => {
  const reach = (arcs, start, barred?) => {
    const seen = new Set(start === barred ? [] : [start]);
    for (const block of seen)
      for (const [from, to] of arcs) if (from === block && to !== barred) seen.add(to);
    return seen;
  };

  /** Loops straight from their definitions, however slowly. */
  function byDefinition(all) {
    const live = reach(all, 0);
    const arcs = all.filter(([from]) => live.has(from));
    const latches = arcs.filter(([from, to]) => !reach(arcs, 0, to).has(from));
    const natural = [...new Set(latches.map(([, to]) => to))].map((header) => {
      const sources = latches.filter(([, to]) => to === header).map(([from]) => from);
      const inside = (block) =>
        block === header || sources.some((from) => reach(arcs, block, header).has(from));
      return { header, blocks: [...live].filter(inside) };
    });
    // An inner loop is one node: any block of it leads back to its header.
    const regions = [{ header: 0, blocks: [...live] }, ...natural].flatMap(({ header, blocks }) => {
      const within = arcs.filter(
        ([from, to]) => blocks.includes(from) && blocks.includes(to) && to !== header,
      );
      const cycle = (a) => blocks.filter((b) => reach(within, a).has(b) && reach(within, b).has(a));
      const isLoop = (set) => natural.some((loop) => loop.header !== header && key(loop.blocks) === key(set));
      return blocks.map(cycle).filter((set) => set.length > 1 && !isLoop(set));
    });
    const depthOf = (header) => natural.filter(({ blocks }) => blocks.includes(header)).length;
    return {
      natural: natural.map(({ header, blocks }) => `${header} ${depthOf(header)} ${key(blocks)}`).sort(),
      regions: [...new Set(regions.map(key))].sort(),
      arcs,
    };
  }

  const key = (blocks) => blocks.toSorted((a, b) => a - b).join();
  const block = fc.integer({ min: 2, max: 9 });

  test("loops, regions, entries and exits are those of the definitions", () => {
    const graphs = fc.array(fc.tuple(block, block, fc.nat(9)), { maxLength: 20, size: "max" });
    const property = fc.property(graphs, (body) => {
      const arcs = [[0, 2, 1], ...body];
      const expected = byDefinition(arcs);
      const loops = findLoops(flowOf(arcs));
      const whole = (loop) => [
        ...loop.blocks,
        ...loops.filter(({ parent }) => parent === loop).flatMap(whole),
      ];
      const natural = loops.filter(({ irreducible }) => !irreducible);
      expect(natural.map((loop) => `${loop.header} ${loop.depth} ${key(whole(loop))}`).sort()).toEqual(
        expected.natural,
      );
      const regions = loops.filter(({ irreducible }) => irreducible);
      expect(regions.map((loop) => key(whole(loop))).sort()).toEqual(expected.regions);
      for (const loop of loops) {
        const has = (block) => whole(loop).includes(block);
        const entering = expected.arcs.filter(([from, to]) => !has(from) && has(to));
        expect(loop.entries).toBe(entering.reduce((sum, arc) => sum + arc[2], 0));
        expect(loop.exits.map((arc) => arcs[arc])).toEqual(
          expected.arcs.filter(([from, to]) => has(from) && !has(to)),
        );
        expect(loop.hotPath.every(has)).toBe(true);
      }
    });
    fc.assert(property, { numRuns: 1000 });
  });

  test("100,000 blocks nested 50,000 deep overflow nothing", () => {
    const depth = 50_000;
    const last = 2 * depth + 1;
    const arcs = [[0, 2, 1]];
    for (let block = 2; block <= last; block++) arcs.push([block, block < last ? block + 1 : 1, 1]);
    for (let level = 0; level < depth; level++) arcs.push([last - level, 2 + level, 1]);
    const loops = findLoops(flowOf(arcs));
    expect(loops.length).toBe(depth);
    expect(loops.every((loop, level) => loop.depth === level + 1 && loop.exits.length === 1)).toBe(true);
  });

  test("a ladder of 100,000 blocks that is entered at both ends is one region", () => {
    const last = 100_002;
    const arcs = [
      [0, 2],
      [2, 3],
      [2, last],
    ];
    for (let block = 3; block < last; block++) arcs.push([block, block + 1], [block + 1, block]);
    const loops = findLoops(flowOf(arcs));
    expect(loops.map(({ irreducible, blocks }) => [irreducible, blocks.length])).toEqual([[true, 100_000]]);
  });
});
