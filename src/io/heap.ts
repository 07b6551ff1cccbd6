// When the executable's runtime collects garbage. Its own rule is to wait until a thread's heap has about tripled.
const bun = (globalThis as { Bun?: { gc(waits: boolean): void } }).Bun;

/** Held only for its size. It is never written to, so it takes no real memory. */
const ballast: ArrayBuffer[] = [];

/** Makes the heap seem larger, to pass over the collections that come while it is small and holds nothing to collect. */
export function postponeCollections(): void {
  if (bun && ballast.length === 0) ballast.push(new ArrayBuffer(40 * 2 ** 20));
}

/** Once the process is this large, garbage is collected sooner than the runtime would. */
const ROOMY_BYTES = 160 * 2 ** 20;
const MILLISECONDS_BETWEEN_LOOKS = 20;
let nextLook = 0;

/** Each step of a long loop that makes garbage calls this, so that a large process does not grow for garbage alone. */
export function limitGarbage(): void {
  if (!bun || performance.now() < nextLook) return;
  if (processBytes() > ROOMY_BYTES) bun.gc(false);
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
