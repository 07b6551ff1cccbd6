import fc from "fast-check";
import { expect, test } from "vitest";
import { highlight } from "../../../src/report/html/highlight.js";

const unescaped = (html) =>
  html.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&quot;", '"').replaceAll("&amp;", "&");

/** Each line, with a token as «style:text». */
function tokens(path, source) {
  return highlight(path, source).map((line) =>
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
  ["a.adb", "if X'Last -- it's", "if X'Last -- it's"],
])("%s: %s", (path, source, expected) => {
  expect(tokens(path, source)).toEqual([expected]);
});

test("a token over several lines is closed and opened again on each", () => {
  expect(tokens("a.c", "x /* a\n\nb */ y\n")).toEqual(["x «c:/* a»", "", "«c:b */» y"]);
});

test("any source comes out as the same lines of text, with no tags but ours", () => {
  const piece = fc.constantFrom(...`/* */ // " ' \\ \n \n R"( )" <i> </i> &lt; # if 1 ! ( é`.split(" "), " ");
  fc.assert(
    fc.property(
      fc.constantFrom("a.c", "a.cpp", "a.f", "a.f90"),
      fc.array(piece, { size: "medium" }),
      (path, pieces) => {
        const source = pieces.join("");
        const text = highlight(path, `${source}\n`).map((line) =>
          line.replace(/<i class="\w">([^<]*)<\/i>/g, "$1"),
        );
        expect(text.join("")).not.toMatch(/[<>]/);
        expect(text.map(unescaped)).toEqual(source.split("\n"));
      },
    ),
  );
});

test("a generated source with a string of many megabytes is shown", () => {
  for (const length of [3_900_000, 20_000_000]) {
    const [first, second] = highlight("blob.c", `"${"x".repeat(length)}"\nend\n`);
    expect([first.length > length, second]).toEqual([true, "end"]);
  }
});
