import fc from "fast-check";
import { expect, test } from "vitest";
import { HOLDS } from "../../dist/branches/written/model.js";
import { GROWING_SOURCES, readDecisions } from "../support/decision-sources.js";

const PIECES = [
  ..."if else for while do switch case default return try catch constexpr static new sizeof and not".split(
    " ",
  ),
  ..."a b int bool M N assert EXPECT_EQ __builtin_expect co_await __VA_ARGS__ 0 1 7 'c' \"s\"".split(" "),
  ..."&& || ? : :: ; , ! = == < > <= & * - -> . ... ## #".split(" "),
  ...["\n", "\\\n", "/*", "*/", "//", "\n#if A\n", "\n#else\n", "\n#endif\n", "(", ")", "{", "}", "[", "]"],
];

/** Mostly with balanced brackets, since the reader gives up on others at once. */
const { soup } = fc.letrec((tie) => ({
  soup: fc.array(tie("item"), { maxLength: 8 }).map((items) => items.join(" ")),
  item: fc.oneof(
    { maxDepth: 4 },
    { weight: 5, arbitrary: fc.constantFrom(...PIECES) },
    fc
      .tuple(
        fc.constantFrom("(@)", "{@}", "[@]", "if (@)", "M(@)", "for (@;@;)", "switch (@)", "(@ ? @ : @)"),
        tie("soup"),
      )
      .map(([shape, inside]) => shape.replaceAll("@", () => inside)),
  ),
}));

const testsOf = (text) => text.groups.flatMap(({ steps }) => steps.filter((step) => step.decision));

/** Each test lies within the text, and leads to a later test of its decision or to an end. */
function expectSound(bytes, startLine) {
  const texts = readDecisions(bytes, startLine).filter(Boolean);
  for (const test of texts.flatMap(testsOf)) {
    const { tests } = test.decision;
    expect(test.start >= 0 && test.start < test.end && test.end <= bytes.length).toBe(true);
    for (const next of [test.onTrue, test.onFalse])
      expect(next < 0 || (next > tests.indexOf(test) && next < tests.length)).toBe(true);
  }
  return texts.flatMap(testsOf).length;
}

test("any bytes are read or refused", () => {
  fc.assert(
    fc.property(fc.uint8Array({ size: "medium" }), (bytes) => void expectSound(Buffer.from(bytes), 1)),
  );
});

test("any tokens in a function and its macros give sound decisions, or none", () => {
  let found = 0;
  const oneLine = soup.map((text) => text.replaceAll("\n", " "));
  fc.assert(
    fc.property(oneLine, oneLine, soup, (first, second, body) => {
      const text = `#define M(a, ...) ${first}\n#define N ${second}\nint f(int a) {\n${body}\n}`;
      found += expectSound(Buffer.from(text), 3);
    }),
    { numRuns: 1500 },
  );
  expect(found).toBeGreaterThan(200);
});

test("a condition's terms lead where JavaScript's own operators do", () => {
  const { condition } = fc.letrec((tie) => ({
    condition: fc.oneof(
      { maxDepth: 4 },
      fc.nat(5).map((i) => `v[${i}]`),
      fc
        .tuple(tie("condition"), fc.constantFrom(" && ", " || "), tie("condition"))
        .map((parts) => parts.join("")),
      fc.tuple(fc.constantFrom("", "!", "!!"), tie("condition")).map(([not, inside]) => `${not}(${inside})`),
    ),
  }));
  const valueOf = (text, v) => new Function("v", `return Boolean(${text})`)(v);
  fc.assert(
    fc.property(condition, fc.array(fc.boolean(), { minLength: 6, maxLength: 6 }), (text, values) => {
      const source = `int f() { if (${text}) g(); }`;
      const tests = testsOf(readDecisions(Buffer.from(source))[0]);
      let at = 0;
      while (at >= 0)
        at = valueOf(source.slice(tests[at].start, tests[at].end), values)
          ? tests[at].onTrue
          : tests[at].onFalse;
      expect(at === HOLDS).toBe(valueOf(text, values));
    }),
    { numRuns: 500 },
  );
});

// bench/scale.js shows how the time grows. Here a quadratic reader would only hang.
test.each([
  ["terms of &&", 10_001],
  ["arms of else if", 10_000],
  ["chained choices", 10_000],
  ["labels of a switch", 1],
  ["statements on one line", 10_000],
])("all of 10,000 %s are read", (name, tests) => {
  expect(testsOf(readDecisions(Buffer.from(GROWING_SOURCES[name](10_000)))[0]).length).toBe(tests);
});

test("brackets that nest too deep, and macros that multiply, are refused", () => {
  expect(readDecisions(Buffer.from(GROWING_SOURCES["nested brackets"](10_000)))[0]).toBeUndefined();
  const source = GROWING_SOURCES["macros that each call the last twice"](100)
    .replace("#if 0", "#if 1")
    .replace(/int g[^]*/, "");
  const startLine = source.slice(0, source.indexOf("int f")).split("\n").length;
  expect(readDecisions(Buffer.from(source), startLine)[0]).toBeUndefined();
});
