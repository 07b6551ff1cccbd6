// The executable's runtime collects old garbage only once a thread's heap has about doubled. A large build leaves much
// of it: the plans and texts of the sources that are done. So the process collects by itself whenever it has grown.
const bun = (globalThis as { Bun?: { gc(waitsForAll: boolean): void } }).Bun;

/** A smaller process is left alone. */
const ROOMY_BYTES = 220 * 2 ** 20;
/** A collection takes time by the size of the heap, so the next waits until the process has grown by this factor. */
const GROWTH = 1.12;
const MILLISECONDS_BETWEEN_LOOKS = 100;
let nextLook = 0;
/** The smallest that the process has been since the last collection. */
let leastBytes = ROOMY_BYTES;

/** Each step of a long loop that makes garbage calls this, so that a large process does not grow for garbage alone. */
export function limitGarbage(): void {
  if (!bun || performance.now() < nextLook) return;
  const bytes = processBytes();
  if (bytes > GROWTH * Math.max(leastBytes, ROOMY_BYTES)) {
    bun.gc(true);
    leastBytes = processBytes();
  } else leastBytes = Math.min(leastBytes, bytes);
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
