import { expect, test } from "vitest";
import { HOSTILE_SOURCES, hostileBytes, readEveryWay } from "../support/hostile-sources.js";

// bench/sources.js shows how the time grows. Here a quadratic reader would only hang.
test.each(Object.entries(HOSTILE_SOURCES))("the marker after 150 kB of %s is found", (_, [path, piece]) => {
  const bytes = hostileBytes(piece, 150_000);
  const marked = readEveryWay(path, bytes).markers.lines;
  const last = bytes.toString().split("\n").length - 1;
  expect(marked).toEqual([[last, last]]);
});
