import fc from "fast-check";
import { expect, test } from "vitest";
import { testOf } from "../../../src/source/c/directives.js";
import { outlineOfC } from "../../../src/source/c/outline.js";
import { Vocabulary } from "../../../src/source/c/vocabulary.js";

const outline = (text) => outlineOfC(Buffer.from(text), new Vocabulary());
const names = (text) => outline(text).definitions.map(({ name }) => name);

test.each([
  ["int f(void) { return 0; } int g(int);", ["f"]],
  ["struct s *f(void) { return 0; }", ["f"]],
  ["int f(a, b) int a; char *b; { return a; }", ["f"]],
  ["API(int) f(void) { return 0; }", ["f"]],
  ["API int (f)(void) { return 0; }", ["f"]],
  ["void (*handler(int n))(int) { return 0; }", ["handler"]],
  ["__attribute__((cold)) void f(void) {}", ["f"]],
  ['extern "C" { namespace a::b { void f() {} } }', ["f"]],
  ["class API Box final : public Base<int> { public: int get() const { return 1; } };", ["Box::get"]],
  ["struct A { struct B { B() : x{1}, y(2) {} ~B() {} }; };", ["A::B::B", "A::B::~B"]],
  ["template <class T = int> Box<T>::~Box() {}", ["Box::~Box"]],
  [
    "struct A { int operator()(int) { return 0; } operator bool() const { return 1; } };",
    ["A::operator()", "A::operator bool"],
  ],
  ["struct A { friend bool operator<(A, A) { return 0; } };", ["operator<"]],
  ["class A { PRIVATE_UNLESS_TESTED: void f() {} };", ["A::f"]],
  ["auto f() -> decltype(g()) { return g(); }", ["f"]],
  ["template <class T> void f(T t) requires requires { t.x; } { t.x; }", ["f"]],
  ["void f() try { g(); } catch (...) { h(); }", ["f"]],
  ["void f() LOCKS_EXCLUDED(mutex) {}", ["f"]],
  ["TEST(Stack, Pops) { pop(); }", ["TEST(Stack, Pops)"]],
  ["int a[] = { f(1) }; enum E { A = f(1) }; struct S { int (*f)(void); } s = { 0 };", []],
  ["std::vector<int> v{f(1)}; auto g = [](int x) { return x; };", []],
  ["consteval int f() { return 1; }", []],
  ['#define F() void f() {}\n// void g() {}\nconst char *s = "void h() {}";', []],
  ["#if 0\nvoid f() {}\n#else\nvoid g() {}\n#endif", ["g"]],
  ["#ifdef A\nint f(int a) {\n#else\nint f(long a) {\n#endif\nreturn a; }\nvoid g() {}", ["f", "g"]],
])("%j defines %j", (text, expected) => expect(names(text)).toEqual(expected));

test("a compiler emits templates, inline functions and those in a class only where they are used", () => {
  const text = `static inline void a() {} template <class T> void b() {} struct S { void c() {} };
    constexpr int d() { return 1; } void S::e() {} static void f() {} NOINLINE void g() {}`;
  const onDemand = outline(text).definitions.filter(({ isOnDemand }) => isOnDemand);
  expect(onDemand.map(({ name }) => name)).toEqual(["a", "b", "S::c", "d"]);
});

test("a statement counts on its first line, and a bare declaration or label does not", () => {
  const lines = [
    "static int",
    "f(int x)",
    "{",
    "int y;",
    "switch (x) {",
    "case 1:",
    "y = g(1,",
    "2);",
    "}",
    "return y;",
    "}",
  ];
  const [{ firstLine, line, endLine, statements }] = outline(lines.join("\n")).definitions;
  expect([firstLine, line, endLine]).toEqual([1, 2, 11]);
  expect(statements.map((each) => each.line)).toEqual([5, 7, 10]);
});

test("each spelling of a condition is one test, and an include guard is none", () => {
  const text = "#ifndef H\n#define H\n#ifdef A\n#elif !defined(A)\n#else\n#endif\n#endif";
  const tests = outline(text).arms.map((arm) => testOf(arm, Buffer.from(text), new Vocabulary()));
  expect(tests.map(({ text, isNegated }) => [text, isNegated])).toEqual([
    ["1", false],
    ["defined A", false],
    ["defined A", true],
    ["1", false],
  ]);
});

test("a source that renumbers its lines has no outline", () => {
  expect(outline('#line 7 "a.y"\nvoid f() {}')).toBeUndefined();
});

test("in any bytes, functions follow one another, and hold their statements", () => {
  const pieces =
    '{ } ( ) [ ] < > ; : :: , = -> ~ f F struct operator template requires return \n \n#if \n#else \n#endif " /*';
  const piece = fc.oneof(
    {
      weight: 9,
      arbitrary: fc
        .constantFrom(...pieces.split(" "), "f() {", "f();\n")
        .map((text) => Buffer.from(`${text} `)),
    },
    { weight: 1, arbitrary: fc.uint8Array({ maxLength: 2 }) },
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 60, size: "max" }), (parts) => {
      const definitions = outline(Buffer.concat(parts))?.definitions ?? [];
      const lines = definitions.flatMap(({ firstLine, line, statements, endLine }) => [
        firstLine,
        line,
        ...statements.map((each) => each.line),
        endLine,
      ]);
      expect(lines).toEqual(lines.toSorted((a, b) => a - b));
    }),
    { numRuns: 1000 },
  );
});
