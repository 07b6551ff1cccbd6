import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT, scratch, sh, tsgcov } from "../support/cli.js";

function build(files, commands) {
  const folder = scratch(files);
  sh(commands.replace(/g(cc|\+\+) /g, "$&--coverage -fcallgraph-info "), folder);
  return folder;
}

const graph = (folder, ...args) => JSON.parse(tsgcov(["graph", "--json", ...args], { cwd: folder }).stdout);

function callsIn({ functions, calls }) {
  const name = (id) => `${functions[id].file}:${functions[id].name}`;
  return calls
    .map((call) => `${name(call.caller)} > ${name(call.callee)} ${call.count}/${call.returnCount}`)
    .sort();
}

/** What Graphviz makes of the DOT. It must have no complaint. */
function drawn(folder, ...args) {
  writeFileSync(join(folder, "graph.dot"), tsgcov(["graph", ...args], { cwd: folder }).stdout);
  expect(sh("dot -Tjson graph.dot -o graph.json 2>&1", folder)).toBe("");
  const { objects, edges } = JSON.parse(readFileSync(join(folder, "graph.json"), "utf8"));
  const texts = objects.flatMap((object) => object._ldraw_ ?? []).flatMap(({ text }) => text ?? []);
  return { texts, edges, clusters: objects.filter(({ name }) => name.startsWith("cluster")) };
}

const TWO_OBJECTS = {
  "a.c": `int shared(int), deep(int);
static int local(int x) { return x; }
int main(void) {
  for (int i = 0; i < 3; i++)
    i ? shared(i) : local(i);
  return 0;
}`,
  "b.c": `int deep(int x) { return x; }
static int local(int x) { return deep(x); }
int shared(int x) { return local(x) + local(x); }
int abs(int);
int unused(int x) { return abs(x); }`,
};

test("calls join objects, find the right static function, and have their block's counts", () => {
  const folder = build(TWO_OBJECTS, "gcc a.c b.c -o p && ./p");
  expect(callsIn(graph(folder))).toEqual([
    "a.c:main > a.c:local 1/1",
    "a.c:main > b.c:shared 2/2",
    "b.c:local > b.c:deep 4/4",
    "b.c:shared > b.c:local 2/2",
    "b.c:shared > b.c:local 2/2",
  ]);
  const names = (...args) => graph(folder, ...args).functions.map(({ file, name }) => `${file}:${name}`);
  expect(names("--function", "local")).toEqual(["a.c:local", "b.c:local"]);
  expect(names("--function", "b.c:local", "--depth", "1")).toEqual(["b.c:deep", "b.c:local"]);
  expect(names("--depth", "1")).toEqual(["a.c:local", "a.c:main", "b.c:shared"]);

  writeFileSync(join(folder, "p-b.ci"), 'graph: { title: "b.c"\n');
  const damaged = tsgcov(["graph", "--json"], { cwd: folder });
  expect(damaged).toMatchObject({ status: 3, stderr: expect.stringContaining("p-b.ci: cut short") });
  expect(callsIn(JSON.parse(damaged.stdout))).toHaveLength(2);
});

test("a call reaches the nearest program's function, and never another object's static one", () => {
  const files = {
    "one/main.c": "int work(void), rand(void);\nint main(void) { rand();\nreturn work(); }",
    "one/work.c": "static int rand(void) { return 0; }\nint work(void) { return rand(); }",
    "two/work.c": "int work(void) { return 2; }",
  };
  const folder = build(files, "(cd two && gcc -c work.c) && cd one && gcc main.c work.c -o p && ./p");
  expect(callsIn(graph(folder))).toEqual([
    "one/main.c:main > one/work.c:work 1/1",
    "one/work.c:work > one/work.c:rand 1/1",
  ]);
});

test("a call whose block cannot be told has no count", () => {
  const source = `__attribute__((const)) int same(int x) { return x; }
int other(int x) { return x; }
int main(int argc, char **argv) {
  return argc > 5 ? same(argc) : other(0);
}`;
  const folder = build({ "p.c": source }, "gcc p.c -o p && ./p");
  expect(callsIn(graph(folder))).toEqual(["p.c:main > p.c:other null/null", "p.c:main > p.c:same null/null"]);
});

const THROWING = String.raw`struct Guard { Guard() {} ~Guard() {} };
void check(int i) { if (i == 8) throw i; }
int main() {
  const char *text = /* \N */ "\" &lt; <b> {|} \\";
  Guard guard;
  for (int i = 0; i < 9; i++)
    try {
      check(i);
    } catch (int) {}
  return !text;
}`;

test("Graphviz draws every block and arc, each kind its own way, and the user's text as it is", () => {
  const name = 'we"ird &amp; é.cc';
  const folder = build({ [name]: THROWING }, `g++ -c *.cc -o p.o && g++ p.o -o p && ./p`);
  const program = graph(folder);
  expect(callsIn(program).map((call) => call.replaceAll(`${name}:`, ""))).toEqual([
    "main > Guard::Guard() 1/1",
    "main > Guard::~Guard() 0/0",
    "main > Guard::~Guard() 1/1",
    "main > check(int) 9/8",
  ]);
  const { texts, edges, clusters } = drawn(folder);
  expect(clusters.map(({ nodes }) => nodes.length)).toEqual(
    program.functions.map(({ blocks }) => blocks.length),
  );
  expect(edges).toHaveLength(program.functions.flatMap(({ arcs }) => arcs).length + 2 * program.calls.length);
  expect(texts).toContain(`${name}:3, 1 call`);
  expect(texts).toContain(`4: ${THROWING.split("\n")[3].trim()}`);
  const looks = ["normal", "normal hot", "normal never", "exception", "fake", "call", "return"].map(
    (kind) => {
      const { color, style, penwidth, arrowhead } = edges.find((edge) => edge.class === kind);
      return [color, style, penwidth, arrowhead].join();
    },
  );
  expect(new Set(looks).size).toBe(looks.length);
  expect(drawn(folder, "--no-source").texts.join()).not.toContain("const char");
});

test("the example of the docs prints the loops that they show, and draws the blocks of their picture", () => {
  const page = readFileSync(join(PROJECT, "docs/graphs-and-loops.md"), "utf8");
  const sources = [...page.matchAll(/^`(\w+\.c)`:\n\n```c\n(.*?)```/gms)].map(([, name, text]) => [
    name,
    text,
  ]);
  const folder = build(Object.fromEntries(sources), "gcc main.c steps.c -o collatz && ./collatz");
  expect(page).toContain(`$ tsgcov loops\n${tsgcov(["loops"], { cwd: folder }).stdout}`);
  const picture = readFileSync(join(PROJECT, "docs/images/collatz.svg"), "utf8");
  const blocks = drawn(folder).texts.filter((text) => text.startsWith("block"));
  expect(picture.match(/block \d+ ×\d+/g).sort()).toEqual(blocks.sort());
});
