// The executable's runtime collects garbage only once a thread's heap has about doubled, and old garbage more seldom still. A
// large build makes much of both kinds: the plans and texts of sources that are done.
const bun = (globalThis as { Bun?: { gc(waitsForAll: boolean): void } }).Bun;

/** A smaller process is left alone. */
const ROOMY_BYTES = 220 * 2 ** 20;
/** A whole collection takes a tenth of a second, so it waits until the process has grown by this much. */
const GROWTH_BYTES = 32 * 2 ** 20;
const MILLISECONDS_BETWEEN_LOOKS = 120;
let nextLook = 0;
/** The least that the process has been since the last whole collection. */
let leastBytes = ROOMY_BYTES;

/** Each step of a long loop that makes garbage calls this, so that a large process does not grow for garbage alone. */
export function limitGarbage(): void {
  if (!bun || performance.now() < nextLook) return;
  const bytes = processBytes();
  if (bytes > ROOMY_BYTES) {
    const hasGrown = bytes > leastBytes + GROWTH_BYTES;
    bun.gc(hasGrown);
    leastBytes = hasGrown ? processBytes() : Math.min(leastBytes, bytes);
  }
  nextLook = performance.now() + MILLISECONDS_BETWEEN_LOOKS;
}

/** 0 where the system does not say, as in a chroot without /proc. */
function processBytes(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    return 0;
  }
}
