import { expect, test } from "vitest";
import { collect } from "../../dist/index.js";
import { annotationsOf, describeFile } from "../support/annotated.js";
import { scratch, sh, tsgcov } from "../support/cli.js";

/** Builds and runs `files`, and compares the report of the first with its comments. */
async function expectAsAnnotated(compiler, files) {
  const root = scratch(files);
  const [[path, text]] = Object.entries<string>(files);
  const sources = Object.keys(files).filter((name) => !name.endsWith(".h"));
  sh(`${compiler} --coverage ${sources.join(" ")} -o program && ./program`, root);
  const file = (await collect([root], { root, jobs: 1 })).coverage.files.find((each) => each.path === path);
  expect(describeFile(file, text)).toEqual(annotationsOf(text));
  return { root, file };
}

test("a brace that is really not reached stays missed", () =>
  expectAsAnnotated("gcc", {
    "a.c": `#include <stdlib.h>
void quit(void) { exit(0); }
void work(void) {
  quit();
} //= missed
int main(void) { work(); }
`,
  }));

test.each(["undefined", "address"])("the checks of the %s sanitizer are no branches", (sanitizer) =>
  expectAsAnnotated(`gcc -fsanitize=${sanitizer}`, {
    "a.c": `int ratio(const int *top, int bottom) {
  int whole = *top / bottom;
  if (whole % bottom > 0) //= whole % bottom > 0: true 1, false 2
    return whole << bottom;
  return 0;
}
int main(void) {
  int top[] = {6, 8, 5};
  return ratio(top, 2) + ratio(top + 1, 2) + ratio(top + 2, 1) - 12;
}
`,
  }),
);

test("a test framework's macros add no branches, and a choice in their arguments stays", () => {
  const framework = scratch({
    "framework.h": `struct Result { bool ok; ~Result() {} explicit operator bool() const { return ok; } };
inline Result equal(int a, int b) { return {a == b}; }
inline void complain() {}
#define EXPECT_EQ(a, b) switch (0) case 0: default: if (const Result result = equal(a, b)) ; else complain()
#define REQUIRE(c) do { try { if (!(c)) complain(); } catch (int) { complain(); } } while (equal(0, 1))
`,
  });
  return expectAsAnnotated(`g++ -I${framework}`, {
    "a.cpp": `#include "framework.h"
int twice(int n) { return 2 * n; }
int main() {
  for (int n = 0; n < 3; n++) { //= n < 3: true 3, false 1
    EXPECT_EQ(twice(n), n + n);
    REQUIRE(twice(n) >= n);
    EXPECT_EQ(n == 0 ? 0 : twice(n), n + n); //= n == 0: true 1, false 2
    if (n > 1) //= n > 1: true 1, false 2
      EXPECT_EQ(n, 2);
  }
}
`,
  });
});

test("the body of an OpenMP construct is part of its function", async () => {
  const { file } = await expectAsAnnotated("gcc -fopenmp -fprofile-update=atomic", {
    "a.c": `int odd(int n) {
  int sum = 0;
#pragma omp parallel for num_threads(2) reduction(+ : sum)
  for (int i = 0; i < n; i++) {
    if (i % 2) //= i % 2: true 2, false 3
      sum++;
    if (i > 50) //= i > 50: true 0, false 5
      sum--; //= missed
  }
  return sum;
}
int main(void) { return odd(5) - 2; }
`,
  });
  expect(file.functions.map(({ name }) => name)).toEqual(["odd", "main"]);
});

test.each(["gcc", "g++"])("the tests of a loop that never ends count under %s", (compiler) =>
  expectAsAnnotated(compiler, {
    "a.c": `#include <stdlib.h>
int ticks;
void tick(void) { if (++ticks == 4) exit(0); } //= ++ticks == 4: true 1, false 3
int main(void) {
  for (int n = 0;; n++) {
    if (n == 1) //= n == 1: true 1, false 3
      ticks += 0;
    tick();
    if (n > 1) //= n > 1: true 1, false 2
      ticks += 0;
  }
}
`,
  }),
);

test("a switch within another has its branches, though GCC gives it no line", () =>
  expectAsAnnotated("gcc", {
    "a.c": `int total;
int half(int n) { return n / 2; }
int main(void) {
  for (int n = 0; n < 6; n++) { //= n < 6: true 6, false 1
    switch (n % 2) { //= n % 2: 3
    case 0: //= case 0: 3
      switch (half(n)) {
      case 0: total += 1; break; //= case 0: 1
      default: total += 2; break; //= default: 2
      }
      total++;
      switch (n) {
      case 2: total += 3; break; //= case 2: 1
      default: total += 4; break; //= default: 2
      }
      break;
    }
  }
}
`,
  }));

test("one function that is compiled in two namespaces is one", async () => {
  const { file } = await expectAsAnnotated("g++", {
    "size.h": `namespace SPACE {
inline int size(int n) {
  if (n < 0) //= n < 0: true 1, false 1
    return -n;
  return n;
}
}
`,
    "a.cpp": '#define SPACE a\n#include "size.h"\nint below() { return a::size(-1); }\n',
    "b.cpp":
      '#define SPACE b\n#include "size.h"\nint below();\nint main() { return below() - b::size(1); }\n',
  });
  expect(file.functions.map(({ count }) => count)).toEqual([2]);
});

test("a condition that always throws does not help a gate on branches", async () => {
  const { root } = await expectAsAnnotated("g++", {
    "a.cpp": `bool fails() { throw 1; }
int main() {
  try {
    if (fails()) //= fails(): true 0, false 0
      return 1; //= missed
  } catch (int) {}
}
`,
  });
  expect(tsgcov(["report", "-f", "text", "--fail-under-branch", "1"], { cwd: root }).status).toBe(1);
});

test("a decision counts in a header's macro that replaces the source's own", async () => {
  const root = scratch({
    "a.c":
      '#define STEP n++\n#include "checked.h"\nint main(int n, char **argv) {\n  STEP;\n  return n - 2;\n}\n',
    "checked.h": "#undef STEP\n#define STEP if (n < 9) n++\n",
  });
  sh("gcc --coverage a.c -o program && ./program", root);
  const [file] = (await collect([root], { root })).coverage.files;
  expect(file.branches).toMatchObject([
    { line: 4, counts: [1, 0], outcomes: [{ kind: "macro" }, { kind: "macro" }] },
  ]);
});
