// Random C and C++ programs, with the count of every written branch worked out without a compiler.
import { BREAK, CLOSE, INPUTS, OPEN } from "./expressions.js";
import { NEXT, Statements } from "./statements.js";

/** How often the functions are called, in turn. Few calls leave much code that never runs. */
const CALLS = [300, 300, 7, 2];
const NAMES = Object.entries(INPUTS).flatMap(([kind, [count]]) =>
  Array.from({ length: count }, (_, i) => kind + i),
);
const TYPES = { i: "int ", b: "bool ", d: "double ", p: "const char *" };
const PARAMETERS = NAMES.filter((name) => name[0] in TYPES);
const HEAD = `(${PARAMETERS.map((name) => TYPES[name[0]] + name).join(", ")}, const struct Members *o)`;

const HEADER = `#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <library.h>
#include "generated.h"
#define LIMIT 40
#define BOTH(a, b) ((a) && (b))
#define ONCE(statement) do { statement; } while (0)
#define note_if(c) do { if (c) use(1); } while (0)
#define INSIST(c) do { assert(c); } while (0)
#define CHECK_THAT(c) note_if(c)
#define STEP_checked(c) note_if(c)
#define STEP(kind, c) STEP_##kind(c)
#define BY_COUNT_1(c) note_if(c)
#define SECOND(a, n, ...) n
#define JOINED(a, b) a##b
#define JOIN(a, b) JOINED(a, b)
#define BY_COUNT(...) JOIN(BY_COUNT_, SECOND(__VA_ARGS__, 1, 0))(__VA_ARGS__)
#ifdef STRICT
#define VERIFY(c) note_if(c)
#else
#define VERIFY(c) ((void)0)
#endif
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
void throw_if(bool), call_plain_if(bool, void (*)());
template <class F> void call_if(bool holds, F f) { if (holds) f(); }
#endif
`;

const noting = (name) => `#define ${name}(c) do { if (c) use(1); } while (0)\n`;

const LIBRARY = `#define lib_unless(c) if (!(c))
#define LIB_EACH(i, n) for (int i = 0; i < (n); i++)
#define LIB_WHEN(c, statement) do { if (c) { statement } } while (0)
#define LIB_RETRY(call) ({ int result; do result = (call); while (result < 0); result; })
#define LIB_RESCUE(action, statement) do { try { action; } catch (int) { statement } } while (0)
`;

/** What the project is compiled with, in its own folder. */
export const FLAGS = [
  ...["FROM_FLAG", "from_flag"].map((name) => `-D${name}(c)=do { if (c) use(1); } while (0)`),
  ...["-DSTRICT", "-include", "prelude.h", "-isystem", "../library"],
];

/** The same numbers as `next` in the driver. */
function numbers(seed) {
  return (below) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 16) % below;
}

function driver(functions, callees) {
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
${callees.map((name) => `int ${name}(int n) { return n; }`).join("\n")}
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
void throw_if(bool holds) { if (holds) throw 1; }
void call_plain_if(bool holds, void (*f)()) { if (holds) f(); }
#endif
static unsigned seed = 1;
static int next(int below) { seed = seed * 1103515245u + 12345u; return (seed >> 16) % below; }
typedef int Function${HEAD};
Function ${functions.join(", ")};
int main(void) {
  Function *functions[] = {${functions.join(", ")}};
  int calls[] = {${CALLS.join(", ")}};
  for (int call = 0; call < calls[0]; call++) {
    struct Members o;
    ${fill.join("\n    ")}
    for (int i = 0; i < ${functions.length}; i++)
      if (call < calls[i % ${CALLS.length}]) functions[i](${PARAMETERS.join(", ")}, &o);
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
 * `files` has `project/program.EXTENSION`, which is to be measured, and `project/driver.EXTENSION`, which calls it.
 * `project/generated.h` is to be deleted after the build. Each of `written` is a place with its `counts` by the kind of
 * outcome; for a macro's call that is a list, with false before true for each test. Each of `probes` has its `runs`.
 */
export function randomProgram(seed, extension, functionCount, isOptimized) {
  const random = numbers(Math.imul(seed, 2654435761));
  const maker = new Statements(random, extension !== "c", isOptimized);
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
  for (let call = 0; call < CALLS[0]; call++) {
    const state = Object.fromEntries(NAMES.map((name) => [name, next(INPUTS[name[0]][1])]));
    bodies.forEach((body, i) => call < CALLS[i % CALLS.length] && body.run(state));
  }
  const probes = maker.spans.filter(({ line, isProbe }) => line && isProbe);
  const callees = probes.flatMap(({ callee }) => callee ?? []);
  return {
    files: {
      "library/library.h": LIBRARY,
      "project/prelude.h": noting("FROM_PRELUDE"),
      "project/generated.h": noting("FROM_LOST_HEADER"),
      "project/program.h": `${HEADER}int ${callees.map((name) => `${name}(int)`).join(", ")};\n`,
      [`project/program.${extension}`]: program,
      [`project/driver.${extension}`]: driver(names, callees),
    },
    written: maker.spans.filter(({ line, counts, isLibrary }) => line && (counts || isLibrary)),
    probes,
  };
}
