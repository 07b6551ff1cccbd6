import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { compareLoops } from "../support/gcc-loops.js";

const PROGRAM = `#include <setjmp.h>
int nested(int n) {
  int sum = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      sum += j;
  return sum;
}
int two_ways_in(int n, int skip) {
  if (skip)
    goto middle;
top:
  n--;
middle:
  if (n > 0)
    goto top;
  return n;
}
int three_ways_out(const char *s) {
  while (*s) {
    if (*s == '!')
      return 1;
    if (*s == '?')
      break;
    s++;
  }
  return 0;
}
int threaded(const char *code) {
  static void *ops[] = {&&add, &&stop};
  int sum = 0;
  goto *ops[*code++];
add:
  sum++;
  goto *ops[*code++];
stop:
  return sum;
}
static jmp_buf out;
void leave_at(int i) { if (i == 3) longjmp(out, 1); }
void endless(void) {
  for (int i = 0;; i++)
    leave_at(i);
}
void first_thing(int *n)
{
  do
    --*n;
  while (*n);
}
int main(void) {
  nested(5);
  two_ways_in(3, 0);
  two_ways_in(4, 1);
  three_ways_out("ab!");
  three_ways_out("!");
  three_ways_out("abc");
  threaded("\\0\\0\\0\\1");
  first_thing(&(int){3});
  if (!setjmp(out))
    endless();
  return 0;
}
`;

function build(compiler) {
  const folder = scratch({ "p.c": PROGRAM });
  sh(`${compiler} --coverage -c p.c && ${compiler} --coverage p.o -o p && ./p`, folder);
  return { folder, loops: JSON.parse(tsgcov(["loops", "--json", folder]).stdout).loops };
}

test("nested, irreducible, multi-exit and threaded loops have the counts that the program implies", () => {
  const { folder, loops } = build("gcc");
  const of = (name) => loops.filter((loop) => loop.function === name);
  const [inner, outer] = of("nested");
  expect(outer).toMatchObject({ file: "p.c", line: 4, depth: 1, parent: null, entries: 1, iterations: 5 });
  expect(inner).toMatchObject({
    line: 5,
    depth: 2,
    parent: outer.id,
    entries: 5,
    repeats: 10,
    iterations: 2,
  });
  expect(of("two_ways_in")).toMatchObject([
    { irreducible: true, depth: 1, entries: 2, exits: [{ from: 15, to: 17, count: 2 }] },
  ]);
  const [{ exits, ...search }] = of("three_ways_out");
  expect(search).toMatchObject({ line: 20, entries: 3, repeats: 5, hotPath: [20, 21, 23, 25] });
  expect(exits.map(({ from, to, count }) => `${from}>${to}:${count}`).sort()).toEqual([
    "20>27:1",
    "21>22:2",
    "23>24:0",
  ]);
  expect(of("threaded")).toMatchObject([
    { line: 32, entries: 1, repeats: 3, exits: [{ to: 36, likely: true }] },
  ]);
  expect(of("endless")).toMatchObject([{ entries: 1, repeats: 3, exits: [], abandoned: 1 }]);
  expect(of("first_thing")).toMatchObject([{ line: 48, repeats: 2 }]);
  expect(of("main")).toEqual([]);
  expect(tsgcov(["loops", folder]).stdout).toMatch(
    /^ +10 +5 +2\.0 +2 {2}p\.c:5 in nested\n +hot path: 5-6, 5\n +exits: 5 → 4 \(5\)$/m,
  );
});

test("natural loops have the blocks, depth and iterations of GCC's own", () => {
  const { folder, loops } = build("gcc");
  const dump = sh("gcc -fprofile-use -fdump-ipa-profile-details=stdout -c p.c", folder);
  expect(compareLoops(dump, loops).map(({ verdict }) => verdict)).toEqual(Array(6).fill("same"));
});
