import { mergeTests } from "../../src/coverage/tests.js";

/** The tests of a file in which one test ran these lines. Undefined when there are none. */
export function ranBy(test, lines) {
  return mergeTests([{ names: [test], groups: [{ tests: [0], lines: [...lines] }] }]);
}
