import fc from "fast-check";
import { expect, test } from "vitest";
import { compareParts, splitIntoParts } from "../../../src/suite/select/source-edit.js";

/** The functions that an edit concerns, or "file". In `text`, `«old|new»` marks the edit. */
function concerned(text) {
  const [before, after] = ["$1", "$2"].map((side) =>
    splitIntoParts(Buffer.from(text.replace(/«(.*?)\|(.*?)»/gs, side))),
  );
  const edit = before && after && compareParts(before, after);
  return edit ? [...edit.edited.keys()].map((i) => before.functions[i].name).join() : "file";
}

test.each([
  ["int f() { return «1|2»; } int g() { return 1; }", "f"],
  ['int f() { puts("}"); return «1|2»; }', "f"],
  ['int f() { return puts("a« |  »b"); }', "f"],
  ["int f() { return a -« |»- b; }", "f"],
  ["API(int) f(void) { return «1|2»; }", "f"],
  ["namespace n { struct S : B<int> { public: int f() const { return «1|2»; } }; }", "S::f"],
  ['extern "C" { struct S *f(void) { return «0|p»; } }', "f"],
  ["template <class T = int> T f() { return «1|2»; }", "f"],
  ["bool operator==(A, A) { return «true|false»; }", "operator=="],
  ["TEST(Suite, One) { run(«1|2»); }", "TEST(Suite, One)"],
  ["int f() {\n#if A\n  g(«1|2»);\n#endif\n}", "f"],
  ["/* «old|new\n» */ int f() { return 1; // «a|b»\n}", ""],
])("the edit in %j concerns %j", (text, expected) => {
  expect(concerned(text)).toBe(expected);
});

test.each([
  "S::S() : a{1}, b(«1|2») {}",
  "int f() {\n#if «A|B»\n  g();\n#endif\n}",
  "#define LIMIT «1|2»\nint f() { return 0; }",
  "int f() {\n#define LIMIT «1|2»\n}",
  "#line 7\nint f() { return «1|2»; }",
  "int table[] = { «1|2» };",
  "int table[] { «1|2» };",
  "struct S { «int|char» a; };",
  "struct ALIGNED(8) S { «int|char» a; };",
  "struct __attribute__((packed)) { «int|char» a; } s;",
  "typedef struct ALIGNED(8) { «int|char» a; } S;",
  "DECLARE_CLASS(S) { «int|char» a; };",
  "std::function<int(int)> f { «a|b» };",
  "std::array<int, size(2)> values { «1|2» };",
  "struct S { decltype(f(1)) a { «1|2» }; };",
  "enum class E : int { A = «1|2» };",
  "auto f = []() { return «1|2»; };",
  "int f(int a = «1|2») { return a; }",
  "«int|long» f() { return 1; }",
  "«|static int f(long) { return 1; }»",
  "#define M«| »(a)\n",
  "#if «A|B»\nint f() { return 1; }\n#endif",
  "int f() {\n«|#undef M\n»}",
  "int f() {\n#if A\n  if (a) {\n#else\n  if (b) {\n#endif\n  }\n}\nint data = «1|2»;",
  "int f() { BEGIN_BLOCK } }\nint data = «1|2»;",
])("the edit in %j concerns the whole file", (text) => {
  expect(concerned(text)).toBe("file");
});

test("no change of a token goes unseen, however broken the source is", () => {
  const pieces = [
    ..."(){}[];:=<>,",
    "f",
    "struct",
    "namespace",
    "template",
    "operator",
    "\n#if A\n",
    "\n#else\n",
    "\n#endif\n",
    "\n#define M",
    "\n#\n",
    "\n",
  ];
  const source = fc.array(fc.constantFrom(...pieces), { maxLength: 20 }).map((all) => all.join(" "));
  fc.assert(
    fc.property(source, source, (head, tail) => concerned(`${head} «1|2» ${tail}`) !== ""),
    { numRuns: 500 },
  );
});
