// Source text, by itself and matched to graphs.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { collect } from "../../../dist/collect.js";
import { readDecisions } from "../../support/decision-sources.js";
import { readEveryWay } from "../../support/hostile-sources.js";
import { TESTS, filesEndingIn } from "../seeds.js";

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
