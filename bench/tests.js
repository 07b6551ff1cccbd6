// Generates a CMake project, records its tests, and times the questions that `tsgcov tests` answers.
import { execSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { commandLine, measure, printResults, quote, scratchFolder, TSGCOV } from "./measure.js";

const { flags } = commandLine(
  "npm run bench:tests -- [--tests N] [--objects N] [--programs N] [--rounds N] [--keep DIR]",
  { tests: 2000, objects: 500, programs: 10, rounds: 9, keep: undefined },
  0,
);
const { tests, objects, programs, rounds } = flags;
const FUNCTIONS = 20;
/** Every program holds this many of the objects, and its share of the rest. */
const SHARED = Math.ceil(objects / 20);
/** A test runs about half of the functions in each of so many objects. */
const OBJECTS_PER_TEST = 20;

const dir = flags.keep ?? scratchFolder();
const range = (length) => [...Array(length).keys()];
const sh = (command) => execSync(command, { cwd: dir, encoding: "utf8", maxBuffer: Infinity });
const write = (name, lines) => writeFileSync(join(dir, name), `${lines.flat().join("\n")}\n`);

function writeObject(object) {
  write(`m${object}.c`, [
    '#include "common.h"',
    ...range(FUNCTIONS).map((fn) => [
      `static unsigned f${fn}(unsigned x) {`,
      `  x = MIX(x + ${fn});`,
      "  if (x & 256)\n    x ^= 5;\n  else\n    x += 3;",
      "  for (unsigned i = x >> 30; i > 0; i--)\n    x += i;",
      "  return x;\n}",
    ]),
    `unsigned m${object}(unsigned x) {`,
    range(FUNCTIONS).map((fn) => `  if ((x = MIX(x)) & 65536)\n    x = f${fn}(x);`),
    "  return x;\n}",
  ]);
}

function writeProgram(program) {
  const own = range(objects).filter((object) => object < SHARED || object % programs === program);
  write(`p${program}.c`, [
    '#include <stdlib.h>\n#include "common.h"',
    own.map((object) => `unsigned m${object}(unsigned);`),
    `static unsigned (*const all[])(unsigned) = { ${own.map((object) => `m${object}`).join(", ")} };`,
    "int main(int count, char **words) {\n  unsigned x = atoi(words[1]);",
    `  for (int i = 0; i < ${OBJECTS_PER_TEST}; i++)\n    x = all[(MIX(x) >> 8) % ${own.length}](x);`,
    "  return 0;\n}",
  ]);
}

mkdirSync(dir, { recursive: true });
write(".gitignore", ["build"]);
write("common.h", ["#define MIX(x) ((x) * 1664525u + 1013904223u)"]);
range(objects).forEach(writeObject);
range(programs).forEach(writeProgram);
write("CMakeLists.txt", [
  "cmake_minimum_required(VERSION 3.20)\nproject(generated C)\nenable_testing()",
  `add_library(all_objects STATIC ${range(objects)
    .map((object) => `m${object}.c`)
    .join(" ")})`,
  range(programs).map((p) => `add_executable(p${p} p${p}.c)\ntarget_link_libraries(p${p} all_objects)`),
  range(tests).map((test) => `add_test(NAME test${test} COMMAND p${test % programs} ${test})`),
]);
sh(
  "git init -q && git add -A && git -c user.name=bench -c user.email=bench@example.invalid commit -qm generated",
);
sh("cmake -B build -G Ninja -DCMAKE_C_FLAGS=--coverage && ninja -C build");

const inProject = (name, command) => ({ name, command: `cd ${quote(dir)} && ${command}` });
const running = [
  inProject("ctest", "ctest --test-dir build -j $(nproc)"),
  inProject("tsgcov run", `${TSGCOV} run build -j $(nproc)`),
];
printResults(measure(running, { rounds: 0, slowSeconds: 0, limitSeconds: 3600 }));

const records = join(dir, "build/.tsgcov-tests");
const files = readdirSync(records, { recursive: true }).map((path) => statSync(join(records, path)));
const megabytes = (sizeOf) => (files.reduce((sum, file) => sum + sizeOf(file), 0) / 1e6).toFixed(1);
console.log(
  `\nRecords: ${megabytes(({ size }) => size)} MB, ${megabytes(({ blocks }) => 512 * blocks)} MB on disk\n`,
);

// The edit adds a line, so that the rest of the source moves.
const edited = `m${objects - 1}.c`;
write(edited, [readFileSync(join(dir, edited), "utf8").replace("x ^= 5;", "x ^=\n      6;")]);
sh("ninja -C build");
const questions = ["--diff HEAD", `--line ${edited}:3`, "--minimal"].map((question) => {
  const command = `${TSGCOV} tests build ${question}`;
  return inProject(
    `tests ${question}: ${sh(`${command} 2>/dev/null`).split("\n").length - 1} of ${tests} tests`,
    command,
  );
});
const reports = ["text", "json"].map((format) =>
  inProject(`report -f ${format}`, `${TSGCOV} report build -f ${format}=-`),
);
printResults(measure(questions, { rounds }));
sh(`${TSGCOV} run build --diff HEAD 2>&1`);
console.log();
printResults(measure(reports, { rounds }));
