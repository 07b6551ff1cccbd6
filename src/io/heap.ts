// The executable's runtime collects old garbage only once a thread's heap has about tripled. A large build makes much of that
// kind: the plans and texts of sources that are done.
const bun = (globalThis as { Bun?: { gc(waits: boolean): void } }).Bun;

/** A smaller process is left alone. */
const ROOMY_BYTES = 220 * 2 ** 20;
const MILLISECONDS_BETWEEN_LOOKS = 20;
/** After a collection, the work goes on for so many times as long as it took. */
const WORK_PER_COLLECTION = 8;
let nextLook = 0;

/** Each step of a long loop that makes garbage calls this, so that a large process does not grow for garbage alone. */
export function limitGarbage(): void {
  const start = bun ? performance.now() : 0;
  if (!bun || start < nextLook) return;
  if (processBytes() > ROOMY_BYTES) bun.gc(true);
  const end = performance.now();
  nextLook = end + Math.max(MILLISECONDS_BETWEEN_LOOKS, WORK_PER_COLLECTION * (end - start));
}

/** 0 where the system does not say, as in a chroot without /proc. */
function processBytes(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    return 0;
  }
}
