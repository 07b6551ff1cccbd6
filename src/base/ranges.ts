/** The first and last of each run of numbers that go up by one: 1, 2, 3, 7, 2 gives [1, 3], [7, 7], [2, 2]. */
export function consecutiveRuns(numbers: readonly number[]): [first: number, last: number][] {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run?.[1] === number - 1) run[1] = number;
    else runs.push([number, number]);
  }
  return runs;
}
