// Source text, by itself and matched to graphs.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { collect } from "../../../dist/collect.js";
import { readDecisions } from "../../support/decision-sources.js";
import { readEveryWay } from "../../support/hostile-sources.js";
import { TESTS, filesEndingIn } from "../seeds.js";

/** One of each directive, and of each thing that a macro can do. */
const MACROS = `#ifndef GUARD
#define GUARD
#define NAME(x) #x
#include NAME(a.h)
#define JOIN(a, b) a ## b
#define PICK(a, b, n, ...) n
#define LOG(f, ...) log(f __VA_OPT__(,) __VA_ARGS__) + log(f, ## __VA_ARGS__)
#if defined(A) && (B << 2) / 3 >= 0x10u ? !C : -1
#define ON_1(c) if (c)
#elif __has_include(<b.h>)
#define ON_1(c) while (c || LOG(c))
#else
#pragma pop_macro("ON_1")
#endif
#define ON(...) JOIN(ON_, PICK(__VA_ARGS__, 2, 1))(__VA_ARGS__)
int f(int n) { ON(n) LOG("a", n); ON_1(n && 'a') return R"x()x"[1'0]; }
#undef ON
#endif
`;

/** Matches a changed source to the graphs of the real one. */
function nameBranches(folder, bytes, { path, source }) {
  const root = join(folder, ".changed");
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root);
  writeFileSync(join(root, source), bytes);
  cpSync(path, join(root, "a.gcno"));
  return collect([root], { root, jobs: 1 });
}

export function targets({ folder }) {
  return [
    {
      name: "source text",
      share: 1,
      isText: true,
      seeds: filesEndingIn("fixtures/programs", "").map((path) => ({
        bytes: Buffer.concat([readFileSync(path), Buffer.from("// -- ! LCOV_EXCL_LINE\n")]),
      })),
      steps: (bytes) =>
        ["a.cpp", "a.h", "a.f", "a.f90", "a.adb"].map((path) => () => readEveryWay(path, bytes)),
    },
    {
      name: "macros",
      share: 1,
      isText: true,
      seeds: [{ bytes: Buffer.from(MACROS) }],
      steps: (bytes) => [() => readEveryWay("a.c", bytes), () => readDecisions(bytes, 17)],
    },
    {
      name: "decisions",
      share: 2,
      isText: true,
      seeds: ["gcc-12", "clang-14"].flatMap((compiler) =>
        ["written.cpp", "decisions.c", "control.c"].map((source) => ({
          source,
          path: join(TESTS, "fixtures", compiler, source.replace(/\.\w+$/, ".gcno")),
          bytes: readFileSync(join(folder, source)),
        })),
      ),
      steps: (bytes, seed) => [() => readDecisions(bytes), () => nameBranches(folder, bytes, seed)],
    },
  ];
}
