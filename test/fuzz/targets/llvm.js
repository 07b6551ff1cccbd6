// LLVM's profiles, and binaries with its coverage map.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { binariesIn, windowOnBytes } from "../../../dist/binary/open.js";
import { collect } from "../../../dist/collect.js";
import { check } from "../../../dist/inspect/check/check.js";
import { dumpLlvm } from "../../../dist/inspect/dump/llvm.js";
import { TESTS } from "../seeds.js";

const fixture = (path) => readFileSync(join(TESTS, "llvm/fixtures", path));

const PAIRS = [
  ...[13, 18, 19, 23].flatMap((version) =>
    ["profraw", "profdata"].map((suffix) => [`clang-${version}/gate`, `clang-${version}/gate.${suffix}`]),
  ),
  ...["i386.elf", "i686.exe"].map((name) => [`formats/${name}`, "formats/32.profraw"]),
  ...["powerpc64.elf", "x86_64.exe", "mach-o.o", "coff.obj"].map((name) => [
    `formats/${name}`,
    "formats/64.profraw",
  ]),
].map(([program, profile]) => ({ program: fixture(program), profile: fixture(profile) }));

export function targets({ folder }) {
  const root = join(folder, ".llvm");
  mkdirSync(root, { recursive: true });
  cpSync(join(TESTS, "llvm/fixtures/gate.c"), join(root, "gate.c"));
  const paths = [join(root, "gate"), join(root, "gate.profraw")];
  const stepsOf = (changed, program, profile) => [
    () => [...(dumpLlvm(changed, "a", { long: true }) ?? [])],
    () => [program, profile].forEach((bytes, i) => writeFileSync(paths[i], bytes)),
    () => collect(paths, { root, raw: true }),
    () => collect(paths, { root }),
    () => check(paths, root),
  ];
  return [
    {
      name: "profiles",
      share: 1,
      seeds: PAIRS.map(({ program, profile }) => ({ bytes: profile, program })),
      steps: (bytes, { program }) => stepsOf(bytes, program, bytes),
    },
    {
      name: "coverage maps",
      share: 1,
      seeds: PAIRS.map(({ program, profile }) => ({ bytes: program, profile })),
      steps: (bytes, { profile }) => [
        () => binariesIn(windowOnBytes("a", bytes)).map((binary) => binary.symbols()),
        ...stepsOf(bytes, bytes, profile),
      ],
    },
  ];
}
