// Which thread judges the functions of each source.
import { append } from "../../base/lists.js";

/** The number of a thread, by the path of each source in which functions start. */
export type Owners = Map<string, number>;

/**
 * `sizes` has those of each thread, by path. A source that only one thread has measured stays with it. The others go,
 * the largest first, to the thread that has the least work so far.
 */
export function chooseOwners(sizes: readonly ReadonlyMap<string, number>[]): Owners {
  const holders = new Map<string, { thread: number; size: number }[]>();
  sizes.forEach((own, thread) => own.forEach((size, path) => append(holders, path, { thread, size })));
  const sources = Array.from(holders, ([path, held]) => ({
    path,
    onlyHolder: held.length === 1 ? held[0].thread : undefined,
    size: Math.max(...held.map(({ size }) => size)),
  }));
  const isShared = ({ onlyHolder }: (typeof sources)[number]): number => Number(onlyHolder === undefined);
  sources.sort((a, b) => isShared(a) - isShared(b) || b.size - a.size);
  const work = sizes.map(() => 0);
  const owners: Owners = new Map();
  for (const { path, onlyHolder, size } of sources) {
    const owner = onlyHolder ?? work.indexOf(Math.min(...work));
    work[owner] += size;
    owners.set(path, owner);
  }
  return owners;
}
