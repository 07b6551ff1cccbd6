import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";

/** The lambda is never called, and the condition in `main` always throws. */
const PROGRAM = `static bool check(int n) {
  if (n > 0) throw n;
  return true;
}
int main(int argc, char **) {
  auto unused = [&] {
    return argc;
  };
  try {
    if (check(argc))
      return unused();
  } catch (int) {
  }
  return 0;
}
`;

test("the real genhtml takes the default lcov file, and finds tsgcov's totals in it", () => {
  const cwd = scratch({ "a.cpp": PROGRAM });
  sh("g++ --coverage a.cpp -o a; ./a", cwd);
  const table = tsgcov(["report", "."], { cwd }).stdout;
  const [lines, functions, branches] = /^Total.*/m.exec(table)[0].match(/\d+\/\d+/g);
  const log = sh("genhtml --branch-coverage -o pages coverage/lcov.info", cwd);
  const found = [...log.matchAll(/\((\d+) of (\d+) /g)].map(([, covered, total]) => `${covered}/${total}`);
  expect(found).toEqual([lines, functions, branches]);
  expect([functions, branches]).toEqual(["2/3", "1/4"]);
});
