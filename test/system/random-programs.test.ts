import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../dist/index.js";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { compareWithWritten, miscountedByClang } from "../support/random-programs/compare.js";
import { FLAGS, randomProgram } from "../support/random-programs/program.js";

const FUNCTIONS = 120;

/** Only a build that is `recorded` says where the library is, and which macros its flags define. */
async function measure(compiler, seed, recorded) {
  const extension = compiler.includes("++") ? "cpp" : "c";
  const source = `program.${extension}`;
  const isOptimized = compiler.includes("-O2");
  const program = randomProgram(seed, extension, FUNCTIONS, isOptimized);
  const root = join(scratch(program.files), "project");
  const compile = `${compiler} -w ${FLAGS.map((flag) => `'${flag}'`).join(" ")}`;
  sh(
    `${compile} --coverage -c ${source} && ${compile} -c driver.${extension}
     ${compiler} --coverage program.o driver.o -o program && ./program`,
    root,
  );
  rmSync(join(root, "generated.h"));
  const command = {
    directory: root,
    file: source,
    arguments: [...compiler.split(" "), ...FLAGS, "-c", source],
  };
  if (recorded) writeFileSync(join(root, "compile_commands.json"), JSON.stringify([command]));
  const report = async (exceptionBranches) =>
    (await collect([root], { root, jobs: 1, exceptionBranches })).coverage.files.find(
      ({ path }) => path === source,
    );
  const notes = readFileSync(join(root, "program.gcno"));
  const isClang = compiler.startsWith("clang");
  const miscounted = isClang ? miscountedByClang(notes) : [];
  const build = { miscounted, object: readFileSync(join(root, "program.o")), isClang, isOptimized };
  const file = await report(false);
  return { root, source, file, ...compareWithWritten(program, file, await report(true), build) };
}

// The programs are far denser than real ones: a fifth of their functions are on a few long lines, and most of their
// choices have arms that GCC may or may not swap. Where the match is in doubt, a line keeps all its branches.
test.each([
  ["gcc", 11, false, 0.55],
  ["g++", 12, true, 0.85],
  ["g++-11", 13, false, 0.55],
  ["gcc -fsanitize=undefined", 103, false, 0.5],
  ["clang", 104, true, 0.5],
  ["clang++", 107, false, 0.4],
  ["gcc -O2", 116, true, 0.1],
  ["g++ -O2", 107, false, 0.1],
  ["g++ -O2", 404, true, 0.1],
])(
  "a random program under %s hides no code, and has no wrong name",
  async (compiler, seed, recorded, share) => {
    const { root, source, file, wrong, lost, hidden, added, named, unnamed, neverRan } = await measure(
      compiler,
      seed,
      recorded,
    );
    expect({ wrong, lost, hidden }).toEqual({ wrong: [], lost: [], hidden: [] });
    expect(neverRan).toBeGreaterThan(FUNCTIONS / 2);
    expect(named / (named + unnamed.length)).toBeGreaterThan(share);
    // Nothing is added to a function whose branches all have names, as each name is of something written.
    const hasUnnamed = ({ line, end }) => unnamed.some((branch) => branch.line >= line && branch.line < end);
    expect(added.filter((fn) => !hasUnnamed(fn))).toEqual([]);
    expect(added.length).toBeLessThan(FUNCTIONS / 6);

    const withoutNames = tsgcov(["report", ".", "--include", source, "-f", "lcov=-"], { cwd: root }).stdout;
    const counts = [...withoutNames.matchAll(/^BRDA:.*,(\d+|-)$/gm)].map(([, count]) => count);
    expect(counts.sort()).toEqual(
      file.branches.flatMap(({ counts }) => counts.map((n) => `${n ?? "-"}`)).sort(),
    );
  },
);
