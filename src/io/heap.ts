/** Held only for its size. It is never written to, so it takes no real memory. */
const ballast: ArrayBuffer[] = [];

/**
 * The executable's runtime collects garbage whenever a thread's heap has doubled, which is several times while it is
 * small and holds nothing to collect. This makes the heap seem larger, so that those collections are passed over.
 */
export function postponeCollections(): void {
  if (process.versions.bun && ballast.length === 0) ballast.push(new ArrayBuffer(40 * 2 ** 20));
}
