// Random C and C++ programs, with the count of every written branch worked out without a compiler.
import { BREAK, CLOSE, INPUTS, OPEN } from "./expressions.js";
import { NEXT, Statements } from "./statements.js";

const CALLS = 300;
const NAMES = Object.entries(INPUTS).flatMap(([kind, [count]]) =>
  Array.from({ length: count }, (_, i) => kind + i),
);
const TYPES = { i: "int ", b: "bool ", d: "double ", p: "const char *" };
const PARAMETERS = NAMES.filter((name) => name[0] in TYPES);
const HEAD = `(${PARAMETERS.map((name) => TYPES[name[0]] + name).join(", ")}, const struct Members *o)`;

const HEADER = `#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#define LIMIT 40
#define BOTH(a, b) ((a) && (b))
#define ONCE(statement) do { statement; } while (0)
#define note_if(c) do { if (c) use(1); } while (0)
enum Color { Black, White, Red };
struct Members { int m0, m1, m2, m3; };
extern int g0, g1, g2, g3;
int same(int), left(int *turns, int limit);
bool is_odd(int);
const char *name(int);
void use(int), use_both(int, int), show(const char *);
#ifdef __cplusplus
struct Box { int value; Box(int); Box(const Box &); ~Box(); int get() const; explicit operator bool() const; };
struct Range { int items[5], size; Range(int); ~Range(); const int *begin() const, *end() const; };
bool holds(const Box &);
Box boxed(int);
extern Box box;
#endif
`;

/** The same numbers as `next` in the driver. */
function numbers(seed) {
  return (below) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 16) % below;
}

function driver(functions) {
  const fill = NAMES.map((name) => {
    const value = `next(${INPUTS[name[0]][1]})`;
    if (name[0] === "p") return `const char *${name} = ${value} ? "text" : NULL;`;
    return `${TYPES[name[0]] ?? (name[0] === "m" ? "o." : "")}${name} = ${value};`;
  });
  return `#include "program.h"
int g0, g1, g2, g3;
int same(int n) { return n; }
int left(int *turns, int limit) { return (*turns)++ < limit; }
bool is_odd(int n) { return n % 2; }
const char *name(int n) { return "name"; }
void use(int n) {}
void use_both(int a, int b) {}
void show(const char *text) {}
#ifdef __cplusplus
Box::Box(int n) : value(n) {}
Box::Box(const Box &other) : value(other.value) {}
Box::~Box() {}
int Box::get() const { return value; }
Box::operator bool() const { return value; }
Range::Range(int n) : items(), size(n) {}
Range::~Range() {}
const int *Range::begin() const { return items; }
const int *Range::end() const { return items + size; }
bool holds(const Box &box) { return box.value; }
Box boxed(int n) { return n; }
Box box(1);
#endif
static unsigned seed = 1;
static int next(int below) { seed = seed * 1103515245u + 12345u; return (seed >> 16) % below; }
typedef int Function${HEAD};
Function ${functions.join(", ")};
int main(void) {
  Function *functions[] = {${functions.join(", ")}};
  for (int call = 0; call < ${CALLS}; call++) {
    struct Members o;
    ${fill.join("\n    ")}
    for (int i = 0; i < ${functions.length}; i++) functions[i](${PARAMETERS.join(", ")}, &o);
  }
}
`;
}

/** Takes the marks out of a text, and gives each span its place. */
function placeSpans(marked, spans) {
  const open = [];
  let [text, line, lineStart] = ["", 1, 0];
  for (const piece of marked.split(new RegExp(`(${OPEN}\\d+ |${CLOSE}|\n)`))) {
    const column = text.length - lineStart + 1;
    if (piece[0] === OPEN) open.push(Object.assign(spans[Number(piece.slice(1))], { line, column }));
    else if (piece === CLOSE) Object.assign(open.pop(), { endLine: line, endColumn: column });
    else text += piece;
    if (piece === "\n") [line, lineStart] = [line + 1, text.length];
  }
  return text;
}

/**
 * `files` has `program.EXTENSION`, which is to be measured, and `driver.EXTENSION`, which calls it. Each of `written`
 * is a place with its `counts` by the kind of outcome; for a macro's call that is a list in no order.
 */
export function randomProgram(seed, extension, functionCount) {
  const random = numbers(Math.imul(seed, 2654435761));
  const maker = new Statements(random, extension !== "c");
  const bodies = Array.from({ length: functionCount }, () => maker.block(random(3), ["return"]));
  const names = bodies.map((_, i) => `f${i}`);
  const texts = bodies.map(({ text }, i) => {
    // Of ten places where a line may break, how many do.
    const [inStatements, betweenStatements] = maker.pick([
      [0, 10],
      [0, 10],
      [5, 10],
      [10, 10],
      [0, 6],
      [0, 0],
    ]);
    const breaks = (share) => () => (random(10) < share ? "\n" : " ");
    const body = text
      .replace(new RegExp(`${NEXT}+`, "g"), breaks(betweenStatements))
      .replaceAll(BREAK, breaks(inStatements));
    return `int ${names[i]}${HEAD} {\nint r = 0;\n${body}\nreturn r;\n}\n`;
  });
  const program = placeSpans(`#include "program.h"\n${texts.join("")}`, maker.spans);
  const next = numbers(1);
  for (let call = 0; call < CALLS; call++) {
    const state = Object.fromEntries(NAMES.map((name) => [name, next(INPUTS[name[0]][1])]));
    for (const body of bodies) body.run(state);
  }
  return {
    files: { "program.h": HEADER, [`program.${extension}`]: program, [`driver.${extension}`]: driver(names) },
    written: maker.spans.filter(({ line }) => line),
  };
}
