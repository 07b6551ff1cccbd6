/** GCC's own loops, from `-fprofile-use -fdump-ipa-profile-details`, against those of `tsgcov loops --json`. */

/** Each function's loops in a dump, by symbol. Blocks that GCC added after it wrote the notes are left out. */
function parseDump(text) {
  const functions = new Map();
  for (const part of text.split(/^;; Function /m).slice(1)) {
    const symbol = /\(\*?([^\s()]+), funcdef_no/.exec(part)[1];
    const blockCount = Number(/^(\d+) basic blocks$/m.exec(part)?.[1]);
    const tree = part.slice(part.search(/^\d+ basic blocks$/m)).split(/^;; \d+ loops found$/m)[1];
    if (!blockCount || !tree) continue;
    const loops = [
      ...tree.matchAll(
        /^;; Loop [1-9]\d*\n.*\n;; {2}depth (\d+).*\n(?:.*count: (\d+)\n)?;; {2}nodes: (.*)/gm,
      ),
    ];
    functions.set(symbol, {
      splits: part.match(/^Found latch edge/gm)?.length ?? 0,
      loops: loops.map(([, depth, iterations, nodes]) => ({
        depth: Number(depth),
        iterations: iterations && Number(iterations),
        blocks: nodes
          .split(" ")
          .map(Number)
          .filter((block) => block < blockCount),
      })),
    });
  }
  return functions;
}

const key = (blocks) => blocks.toSorted((a, b) => a - b).join();

/**
 * Gives a verdict on each natural loop of either side. `same` and `same, never entered` mean the same blocks,
 * depth and iterations; a verdict that starts with `differs` has no known cause.
 */
export function compareLoops(dump, loops) {
  const whole = (loop) => [
    ...loop.blocks,
    ...loops.filter(({ parent }) => parent === loop.id).flatMap(whole),
  ];
  const verdicts = [];
  for (const [symbol, { loops: theirs, splits }] of parseDump(dump)) {
    const ours = loops.filter((loop) => loop.symbol === symbol && !loop.irreducible);
    // When GCC splits a header, its number may stay with the part before the loop.
    const fits = (loop, { blocks }) => key([...new Set([...blocks, loop.header])]) === key(whole(loop));
    const extra = new Set(theirs.toSorted((a, b) => a.depth - b.depth || b.blocks.length - a.blocks.length));
    const matches = new Map();
    for (const loop of ours) {
      const match = [...extra].find((other) => fits(loop, other));
      matches.set(loop, match);
      extra.delete(match);
    }
    // GCC can make one of a loop's latches an inner loop.
    const hostOf = ({ blocks }) =>
      ours
        .filter((loop) => blocks.every((block) => whole(loop).includes(block)))
        .sort((a, b) => b.depth - a.depth)[0];
    const parts = extra.size === splits ? [...extra].filter(hostOf) : [];
    for (const loop of extra)
      verdicts.push({
        symbol,
        verdict: parts.includes(loop) ? "split off by GCC" : "differs: only GCC has it",
      });
    for (const loop of ours) {
      const match = matches.get(loop);
      const within = parts.filter(
        (part) => hostOf(part) !== loop && part.blocks.includes(loop.header),
      ).length;
      let verdict = loop.entries > 0 ? "same" : "same, never entered";
      if (!match) verdict = "differs: only tsgcov has it";
      else if (match.depth !== loop.depth + within)
        verdict = `differs: depth ${loop.depth}, GCC ${match.depth}`;
      else if (parts.some((part) => hostOf(part) === loop)) verdict = "same blocks, split by GCC";
      else if (
        (match.iterations ?? 0) !== Math.ceil(loop.iterations) ||
        loop.entries > 0 !== (match.iterations !== undefined)
      )
        verdict = `differs: ${loop.iterations} iterations, GCC ${match.iterations}`;
      else if (within > 0) verdict = "same, but inside a loop split off by GCC";
      verdicts.push({ symbol, line: loop.line, verdict });
    }
  }
  return verdicts;
}
