import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";

const HEADER = "struct conf {\n  char on;\n#ifdef WIDE\n  long extra;\n#endif\n  int n;\n};\n";
const user = (name) => `#include "conf.h"\nstruct conf ${name};\n`;
const FILES = {
  ".git/HEAD": "",
  "conf.h": HEADER,
  "copy/conf.h": HEADER.replace("int n", "long n"),
  "a.c": `${user("a")}int main(void) { return 0; }\n`,
  "b.c": user("b"),
  "copy/b.c": user("b"),
  "one.c": "struct node { int n; } one;\nint main(void) { return 0; }\n",
  "two.c": "struct node { long n; } two;\n",
  "main.c": "int main(void) { return 0; }\n",
};

function checked(build) {
  const cwd = scratch(FILES);
  sh(build, cwd);
  const { status, stdout, stderr } = tsgcov(["check", "--types", "--json"], { cwd });
  return { status, stderr, ...JSON.parse(stdout || "{}") };
}

test.each([
  ["a macro", "gcc -g -DWIDE -c b.c", { size: 24, file: "conf.h", objects: ["b.o"] }],
  [
    "a copy of its header",
    "gcc -gdwarf-4 -gz -c copy/b.c",
    { size: 16, file: "copy/conf.h", objects: ["b.o"] },
  ],
  [
    "an object in GNU's older compression",
    "gcc -g -gz=zlib-gnu -DWIDE -c b.c",
    { size: 24, objects: ["b.o"] },
  ],
  [
    "a library's flags",
    "gcc -g -DWIDE -c b.c; ar rc libb.a b.o; rm b.o",
    { size: 24, objects: ["libb.a(b.o)"] },
  ],
  [
    "an object that only the program has",
    "gcc -g -DWIDE --coverage a.o b.c -o p",
    { size: 24, objects: ["p(b.c)"] },
  ],
])("a second size through %s is a fault", (_, build, second) => {
  expect(checked(`gcc -g --coverage -c a.c; ${build}`)).toMatchObject({
    status: 1,
    types: [{ name: "conf", definitions: [{ size: 8, file: "conf.h", line: 1, objects: ["a.o"] }, second] }],
  });
});

test("packing changes a size too", () => {
  const [{ definitions }] = checked("clang -g -c a.c; clang -g -fpack-struct -c b.c").types;
  expect(definitions.map(({ size }) => size)).toEqual([5, 8]);
});

test.each([
  ["C sources", "gcc -g -c one.c two.c; gcc one.o two.o", 0],
  ["C++ sources of one program", "g++ -g -c one.c two.c; g++ one.o two.o", 1],
  ["C++ sources of two programs", "g++ -g -c one.c two.c main.c; g++ one.o -o p; g++ two.o main.o -o q", 0],
])("a name that two %s define is a fault only where that breaks a rule", (_, build, faults) => {
  const { status, types, sharedNames } = checked(build);
  expect([status, types.length, sharedNames.length]).toEqual([faults, faults, 1 - faults]);
});

test("without -g it says how to get the types, and names the objects that lack them", () => {
  expect(checked("gcc --coverage -c a.c")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Compile with -g"),
  });
  expect(checked("gcc -g -c a.c; gcc -c b.c")).toMatchObject({ status: 0, objectsWithoutTypes: ["b.o"] });
});
