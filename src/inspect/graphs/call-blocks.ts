import { append } from "../../base/lists.js";
import { blockCountsOf } from "../../flow/function-flow.js";
import { ARC_THROW } from "../../flow/graph.js";
import { ARC_FAKE, ENTRY_BLOCK } from "../../gcno/notes.js";
import { withSlashes } from "../../io/foreign-paths.js";
import { basename } from "../../io/paths.js";
import type { CallSite } from "./call-info.js";
import type { FunctionView, Place } from "./functions.js";

/** Where in its caller a call is made. Counts are null where the block is a guess. */
export interface CallBlock {
  block: number;
  count: number | null;
  /** Where the caller goes on; null after a call that cannot return. */
  returnBlock: number | null;
  returnCount: number | null;
}

/**
 * Finds the block of each of a function's calls. A `.ci` file knows a call's line, and the notes know which
 * blocks of that line end in a call: those with a fake arc. Both follow the order of the code, so where they
 * agree in number they pair up. They do not where the line also calls a `pure` function, which ends no block.
 */
export function placeCalls(view: FunctionView, sites: readonly CallSite[]): CallBlock[] {
  const { blockCount, exit, from, to, flags, counts } = view.flow;
  const blockCounts = blockCountsOf(view.flow);
  const calling = new Set(from.filter((_, arc) => to[arc] === exit && flags[arc] & ARC_FAKE));
  const onward = new Map<number, number>();
  from.forEach((block, arc) => {
    if (!(flags[arc] & (ARC_FAKE | ARC_THROW))) onward.set(block, arc);
  });
  const blocksAt = new Map<string, number[]>();
  const lastKey: (string | undefined)[] = [];
  for (let block = 0; block < blockCount; block++) {
    const keys = view.placesOf(block).map(keyOf);
    lastKey.push(keys.at(-1));
    for (const key of new Set(keys)) append(blocksAt, key, block);
  }
  const sitesAt = new Map<string, number[]>();
  sites.forEach((site, index) => append(sitesAt, keyOf(site), index));

  const placed = new Array<CallBlock>(sites.length);
  for (const [key, indexes] of sitesAt) {
    const all = blocksAt.get(key) ?? [];
    const calls = all.filter((block) => calling.has(block));
    const paired = [calls.filter((block) => lastKey[block] === key), calls].find(
      (blocks) => blocks.length === indexes.length,
    );
    const blocks = paired ?? (calls.length > 0 ? calls : all);
    const known = paired !== undefined || new Set(all.map((block) => blockCounts[block])).size === 1;
    indexes.forEach((index, i) => {
      const block = blocks[Math.min(i, blocks.length - 1)] ?? ENTRY_BLOCK;
      const count = known ? blockCounts[block] : null;
      const arc = onward.get(block);
      if (!paired)
        placed[index] = { block, count, returnBlock: block, returnCount: calls.length > 0 ? null : count };
      else if (arc === undefined) placed[index] = { block, count, returnBlock: null, returnCount: 0 };
      else placed[index] = { block, count, returnBlock: to[arc], returnCount: counts[arc] };
    });
  }
  return placed;
}

/** The two files spell a source's folder differently, so only its name is compared. */
function keyOf({ file, line }: Place): string {
  return `${line}:${basename(withSlashes(file, true))}`;
}
