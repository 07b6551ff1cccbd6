import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { introsort } from "../../src/front-ends/gcov/introsort.js";
import { comparable, enter, gcov, takeOutputs } from "../front-ends/gcov/support.js";
import { PROJECT, scratch, sh } from "../support/cli.js";

/** What the fixtures lack: folders, many instances of one template, large counts, odd bytes and names. */
const TREE = {
  "include/shared.h": `inline int sign(int n) {
  return n < 0 ? -1 : 1;
}
template <int N> int over(int n) { return n > N; } template <int N> int sum(int n) { return over<N>(n) + sum<N - 1>(n); }
template <> inline int sum<0>(int) { return 0; }
`,
  "src/main.cpp": Buffer.from(
    `#include "../include/shared.h"
/* caf\xe9 \0 after a NUL */\r
int other(int);
int main() {
  volatile long total = 0;
  for (long i = 0; i < 1234565; i++)
    total = total + i;
  return sign(1) + other(-3) + sum<40>(7) == 0;
}`,
    "latin1",
  ),
  "src/more/other.cpp": `#include "../../include/./shared.h"
int other(int n) { return sign(n) + sum<20>(2); }
#line 5 "back\\\\slash \\"quoted\\".c"
int unused() { return 1; }
`,
  "src/data.c": "int no_functions;\n",
};

function buildTree(major) {
  const folder = enter(scratch(TREE));
  sh(
    `mkdir obj
    g++-${major} -w --coverage -c src/main.cpp -o obj/main.o
    g++-${major} --coverage -c "$PWD/src/more/other.cpp" -o obj/other.o
    gcc-${major} --coverage -c src/data.c -o obj/data.o
    g++-${major} --coverage obj/*.o -o program && ./program`,
    folder,
  );
  return folder;
}

test.each([11, 12])("a tree built by GCC %i gives what its gcov gives", async (major) => {
  const folder = buildTree(major);
  const flagSets = ["-f", "-abcumH", "-lp", "-xp", "-kq", "-r", `-rps${folder}`, "-jb", "-jp", "-jx"];
  for (const inputs of [["obj/main.gcda"], ["./src/../obj/other.o", "obj/main.o", "obj/data.o"]]) {
    for (const flags of flagSets) {
      const args = [flags, ...inputs];
      const { status, stdout, stderr } = spawnSync(`gcov-${major}`, args, { encoding: "latin1" });
      const expected = { args, status, stdout, stderr, files: takeOutputs() };
      expect(comparable(await gcov(args))).toEqual(comparable(expected));
    }
  }
});

test("lcov captures the same with tsgcov-gcov as with gcov", () => {
  const folder = buildTree(12);
  const capture = (tool) => {
    sh(`lcov -q -c -d obj --rc lcov_branch_coverage=1 --gcov-tool "${tool}" -o out.info`, folder);
    const records = readFileSync("out.info", "latin1").replaceAll("TN:\n", "").split("end_of_record\n");
    return records.map((record) => record.split("\n").sort().join("\n")).sort();
  };
  const expected = capture("gcov-12");
  expect(expected.join()).toContain("DA:7,1234565");
  expect(capture(join(PROJECT, "bin/tsgcov-gcov.js"))).toEqual(expected);
});

// The last case is made by McIlroy's adversary, which drives a quicksort into its heapsort fallback.
const SORTER = `#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>
#include <vector>
using Keys = std::vector<int>;
template <class Less> Keys order(size_t size, Less less) {
  Keys items(size);
  std::iota(items.begin(), items.end(), 0);
  std::sort(items.begin(), items.end(), less);
  return items;
}
void show(const Keys &keys) {
  for (int key : keys) printf("%d ", key);
  for (int item : order(keys.size(), [&](int a, int b) { return keys[a] < keys[b]; })) printf("%d ", item);
  puts("");
}
int main() {
  std::mt19937 random;
  for (int size = 1; size < 200; size++) {
    Keys keys(size);
    for (int &key : keys) key = random() % (1 + size % 7);
    show(keys);
  }
  const int undecided = 300;
  Keys keys(undecided, undecided);
  int decided = 0, pivot = 0;
  order(keys.size(), [&](int a, int b) {
    if (keys[a] == undecided && keys[b] == undecided) keys[a == pivot ? a : b] = decided++;
    pivot = keys[a] == undecided ? a : keys[b] == undecided ? b : pivot;
    return keys[a] < keys[b];
  });
  for (int &key : keys) key = key < 64 ? key : 64 + key % 5;
  show(keys);
}`;

test("equal items end up where std::sort leaves them", () => {
  const rows = sh("g++ sort.cpp -o sort && ./sort", scratch({ "sort.cpp": SORTER }))
    .trim()
    .split("\n");
  expect(rows).toHaveLength(200);
  for (const row of rows) {
    const numbers = row.trim().split(" ").map(Number);
    const keys = numbers.splice(0, numbers.length / 2);
    expect(introsort([...keys.keys()], (a, b) => keys[a] - keys[b])).toEqual(numbers);
  }
});
