import fc from "fast-check";
import { expect, test } from "vitest";

import { mergeFiles } from "../../src/coverage/merge.js";
import { emptyFile } from "../../src/coverage/model.js";
import { LLVM_NUMBERING, measuredNumbering } from "../../src/coverage/numbering.js";
import { joinEqualItems } from "../../src/passes/join.js";

const [GCC, CLANG, OPTIMIZED] = [
  measuredNumbering(1, false),
  measuredNumbering(2, false),
  measuredNumbering(3, true),
];

/** "T5" is the true outcome of the term in column 5, "F5" its false one, "M5" a macro's, and "?" has no name. */
function set(numbering, branches, fields = {}) {
  const outcomeOf = (name) => {
    const column = Number(name.slice(1));
    const kind = { T: "true", F: "false", M: "macro" }[name[0]];
    return kind ? { kind, line: 2, column, endLine: 2, endColumn: column + 1 } : null;
  };
  const pairs = branches.split(" ").map((branch) => branch.split("="));
  const [counts, outcomes] = [
    pairs.map(([, count]) => Number(count)),
    pairs.map(([name]) => outcomeOf(name)),
  ];
  return { line: 2, owner: "f", block: 0, numbering, counts, throws: [], outcomes, ...fields };
}

function join(...inputs) {
  const files = inputs.map((sets) => ({ ...emptyFile("a.c"), branches: [sets].flat() }));
  return joinEqualItems(mergeFiles([emptyFile("a.c"), ...files])[0], { options: {}, problems: [] });
}

const shown = ({ branches }) =>
  branches.map(({ counts, outcomes }) =>
    counts
      .map(
        (count, i) =>
          `${outcomes[i] ? outcomes[i].kind[0].toUpperCase() + outcomes[i].column : "?"}=${count}`,
      )
      .join(" "),
  );

test.each([
  ["names decide, in any order", set(GCC, "T5=0 F5=1"), set(CLANG, "F5=2 T5=0"), ["T5=0 F5=3"]],
  [
    "a term that one lacks stays",
    set(GCC, "T5=1 F5=0"),
    set(CLANG, "T9=0 F9=1 T5=0 F5=1"),
    ["T5=1 F5=1 T9=0 F9=1"],
  ],
  ["names decide across lines", set(GCC, "T5=1 F5=0"), set(CLANG, "T5=0 F5=1", { line: 3 }), ["T5=1 F5=1"]],
  ["one numbering adds by position", set(GCC, "?=1 ?=0"), set(GCC, "?=0 ?=1"), ["?=1 ?=1"]],
  ["two numberings do not", set(GCC, "?=0 ?=2"), set(CLANG, "?=1 ?=0"), ["?=0 ?=2"]],
  ["nor does a macro's name", set(GCC, "M5=0 M5=2"), set(CLANG, "M5=1 M5=0"), ["M5=0 M5=2"]],
  ["the listing that took more counts", set(GCC, "T5=0 F5=1"), set(CLANG, "?=1 ?=1"), ["?=1 ?=1"]],
  [
    "but optimized code hides no named miss",
    set(GCC, "T5=0 F5=1"),
    set(OPTIMIZED, "?=1 ?=1"),
    ["T5=0 F5=1", "?=1 ?=1"],
  ],
  [
    "listings of two lengths both count",
    set(GCC, "?=1 ?=1"),
    set(CLANG, "?=1 ?=0 ?=1"),
    ["?=1 ?=1", "?=1 ?=0 ?=1"],
  ],
  [
    "what one cannot name, the other may",
    set(GCC, "T5=1 F5=0 T9=1 F9=0"),
    set(CLANG, "T5=1 F5=0 ?=0 ?=1"),
    ["T5=2 F5=0 T9=1 F9=0"],
  ],
  [
    "llvm-cov lists terms from the left, true first",
    set(GCC, "F9=1 T9=0 T5=0 F5=1"),
    set(LLVM_NUMBERING, "?=7 ?=0 ?=0 ?=5", { owner: "" }),
    ["T5=7 F5=1 T9=0 F9=6"],
  ],
])("%s", (_, a, b, expected) => {
  expect(shown(join(a, b))).toEqual(expected);
  expect(shown(join(b, a))).toEqual(expected);
});

test("the grouping of the inputs does not show", () => {
  const layouts = [
    [GCC, "T5 F5 M9 M9"],
    [CLANG, "F5 T5 ? ?"],
    [OPTIMIZED, "? ?"],
    [measuredNumbering(4, false), "? ? ? ?"],
    [LLVM_NUMBERING, "T5 F5 T9 F9"],
  ] as const;
  const input = fc
    .tuple(fc.constantFrom(...layouts), fc.array(fc.nat(2), { minLength: 4, maxLength: 4 }))
    .map(([[numbering, names], counts]) =>
      set(
        numbering,
        names
          .split(" ")
          .map((name, i) => `${name}=${counts[i]}`)
          .join(" "),
      ),
    );
  const stored = ({ branches, spareBranches = [] }) => branches.concat(spareBranches);
  fc.assert(
    fc.property(fc.array(input, { minLength: 1 }), fc.array(input, { minLength: 1 }), (some, others) => {
      expect(join(stored(join(...others)), stored(join(...some)))).toEqual(join(...some, ...others));
    }),
  );
});

test("two compilers' names for one lambda, or for one text with a named branch, are one function", () => {
  const fn = (name, line) => ({
    id: name,
    name,
    line,
    endLine: line,
    count: 1,
    instances: [{ name, count: 1 }],
  });
  const functions = [
    fn("_ZZ1fvENKUlvE_clEv", 1),
    fn("_ZZ1fvENK3$_0clEv", 1),
    fn("byGcc", 2),
    fn("byClang", 2),
    fn("other", 2),
  ];
  const branches = [set(GCC, "T5=1 F5=0", { owner: "byGcc" }), set(CLANG, "T5=0 F5=1", { owner: "byClang" })];
  const [file] = mergeFiles([{ ...emptyFile("a.c"), functions, branches }, emptyFile("a.c")]);
  const joined = joinEqualItems(file, { options: {}, problems: [] });
  expect([joined.functions.map(({ count }) => count), shown(joined)]).toEqual([[2, 2, 1], ["T5=1 F5=1"]]);
});
