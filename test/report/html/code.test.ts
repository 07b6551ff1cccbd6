import fc from "fast-check";
import { expect, test } from "vitest";
import { ByteWriter } from "../../../src/report/byte-writer.js";
import { CodeWriter } from "../../../src/report/html/code.js";
import { shownSource } from "../../../src/report/shown-source.js";

/** The HTML of each line, with these pieces marked. */
function htmlLines(path, content, marks = [], neverRan = []) {
  const text = shownSource(Buffer.from(content));
  const code = new CodeWriter(path, text, { missedOutcomes: marks, neverRan, unmeasured: [] });
  const out = new ByteWriter();
  return Array.from({ length: text.lineStarts.length - 1 }, (_, i) => {
    code.writeLine(out, i + 1);
    return out.take().toString();
  });
}

const unescaped = (html) =>
  html.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"').replaceAll("&amp;", "&");

/** Each line, with a token as «style:text». */
function tokens(path, source) {
  return htmlLines(path, source).map((line) =>
    unescaped(line.replace(/<i class="(\w)">(.*?)<\/i>/g, "«$1:$2»")),
  );
}

test.each([
  ["a.c", 'return f("/* no */", 0x1f); // "yes"', '«k:return» «f:f»(«s:"/* no */"», «n:0x1f»); «c:// "yes"»'],
  ["a.c", "if (c == '\"') class = 1;", "«k:if» (c == «s:'\"'») class = «n:1»;"],
  ["a.c", "#include <sys/if.h>", "«d:#include <sys/if.h>»"],
  ["a.h", "#  define N sizeof x", "«d:#  define» N «k:sizeof» x"],
  ["a.cc", "class A { bool b = 1'000'000; };", "«k:class» A { «k:bool» b = «n:1'000'000»; };"],
  ["vector", 'R"x(a")b)x" + c', '«s:R"x(a")b)x"» + c'],
  ["a.F90", "call f('a!b') ! why", "«k:call» f(«s:'a!b'») «c:! why»"],
  ["a.f", "CALL IT A COMMENT", "«c:CALL IT A COMMENT»"],
  ["a.f90", "IF (x > 1.5d-3.AND.y) s = 'a\\' ! z", "«k:IF» (x > «n:1.5d-3».AND.y) s = «s:'a\\'» «c:! z»"],
  ["a.c", 'x = 1.5e-3f - 2; s = "a\\"b', 'x = «n:1.5e-3f» - «n:2»; s = «s:"a\\"b»'],
  ["a.adb", "If X'Last = '\"' -- it's", "«k:If» X'Last = «s:'\"'» «c:-- it's»"],
  ["a.ads", "range 1..16#FF#", "«k:range» «n:1»..«n:16#FF#»"],
  ["a.c", 'FOOBAR"x" a # b', 'FOOBAR«s:"x"» a # b'],
  ["a.rs", "if x { 'a // b", "if x { 'a // b"],
])("%s: %s", (path, source, expected) => {
  expect(tokens(path, source)).toEqual([expected]);
});

test("a token over several lines is closed and opened again on each", () => {
  expect(tokens("a.c", "x /* a\n\nb */ y\n")).toEqual(["x «c:/* a»", "", "«c:b */» y"]);
});

test("a line comment goes on after a backslash", () => {
  expect(tokens("a.c", "// a \\\nif\nif")).toEqual(["«c:// a \\»", "«c:if»", "«k:if»"]);
});

test("marks hold whole elements, may overlap, and are opened again on each line", () => {
  const marks = [
    { start: 4, end: 9 },
    { start: 0, end: 7 },
  ];
  expect(htmlLines("a.c", "f(1 <\n 2) + 3", marks)).toEqual([
    '<mark><i class="f">f</i>(<i class="n">1</i> &lt;</mark>',
    '<mark> <i class="n">2</i>)</mark> + <i class="n">3</i>',
  ]);
});

test("a missed outcome shows over code that never ran", () => {
  expect(htmlLines("a.c", "{ a; b; }", [{ start: 2, end: 3 }], [{ start: 0, end: 9 }])).toEqual([
    '<mark class="never">{ </mark><mark>a</mark><mark class="never">; b; }</mark>',
  ]);
});

test("a line has its colours also where those before it are not written", () => {
  const text = shownSource(Buffer.from("/* a\nif\n*/ if\n"));
  const out = new ByteWriter();
  new CodeWriter("a.c", text, { missedOutcomes: [], neverRan: [], unmeasured: [] }).writeLine(out, 2);
  expect(out.take().toString()).toBe('<i class="c">if</i>');
});

test("no bytes put a control character into the HTML", () => {
  fc.assert(
    fc.property(fc.constantFrom("a.c", "a.f", "a.adb"), fc.uint8Array({ size: "large" }), (path, bytes) => {
      expect(htmlLines(path, bytes).join("")).not.toMatch(/[^\t -\u{10ffff}]/u);
    }),
  );
});

test("any source comes out as the same lines of text, with no tags but ours", () => {
  const piece = fc.constantFrom(
    ...`/* */ // " ' \\ \n \n R"( )" <i> </i> &lt; # if 1 -- ! ( é`.split(" "),
    " ",
  );
  fc.assert(
    fc.property(
      fc.constantFrom("a.c", "a.cpp", "a.f", "a.f90", "a.adb"),
      fc.array(piece, { size: "medium" }),
      (path, pieces) => {
        const source = pieces.join("");
        const text = htmlLines(path, `${source}\n`).map((line) =>
          line.replace(/<i class="\w">([^<]*)<\/i>/g, "$1"),
        );
        expect(text.join("")).not.toMatch(/[<>]/);
        expect(text.map(unescaped)).toEqual(source.split("\n"));
      },
    ),
  );
});

test("no character of a very long comment is cut in two by a tag", () => {
  const source = `//${"€".repeat(2000)}`;
  expect(htmlLines("a.c", source)[0].replace(/<.*?>/g, "")).toBe(source);
});

test("a generated source with a string of many megabytes is shown", () => {
  const length = 20_000_000;
  const [first, second] = htmlLines("blob.c", `"${"x".repeat(length)}"\nend\n`);
  expect([first.length > length, second]).toEqual([true, "end"]);
});
