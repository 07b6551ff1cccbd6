// One source that a build compiles in several ways.
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";

// In a shared library `ends` may be replaced, so its call ends a block, and gcov shows the second test on another line.
const SOURCE = `bool ends(const char *text, int length) { return text[length] == 0; }
bool fits(const char *text, int length) {
  return (length > 0) &&
         ends(text,
              length);
}
int main(int count, char **) { return !fits("ab", count == 1 ? 2 : 0); }
`;

test("builds with and without -fPIC have each branch once, whether or not an output names it", () => {
  const root = scratch({ "a.cpp": SOURCE });
  sh(
    `mkdir with without
     g++ --coverage -fPIC a.cpp -o with/a && with/a
     g++ --coverage a.cpp -o without/a && ! without/a 0`,
    root,
  );
  const lcov = (...more) => tsgcov(["report", ".", "-f", "lcov=-", ...more], { cwd: root }).stdout;
  // Two terms and one choice have six outcomes. Only the second term was never false.
  expect(lcov()).toContain("BRF:6\nBRH:5\n");
  expect(lcov("-f", "json")).toBe(lcov());
});
