import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeKeepingBytes } from "../../src/io/text.js";
import { findMarkers, mayHoldMarkers } from "../../src/source/markers.js";

/** Only the lists that are not empty. */
function markers(lines, path = "a.c", options = {}) {
  const text = lines.join("\n");
  const found = Object.entries(findMarkers(text, path, options)).filter(
    ([name, list]) => name !== "written" && list.length > 0,
  );
  if (found.length > 0) expect(mayHoldMarkers(Buffer.from(text), options)).toBe(true);
  return Object.fromEntries(found);
}

test("a region holds its START line and not its STOP line", () => {
  const lines = ["// GCOV_EXCL_START", "a;", "// LCOV_EXCL_STOP", "/*", " GCOVR_EXCL_BR_LINE */"];
  expect(markers(lines)).toEqual({ lines: [[1, 2]], branches: [[5, 5]] });
});

test.each([
  ["LCOV_UNREACHABLE_LINE", { unreachable: [[1, 1]] }],
  ["LCOV_UNREACHABLE_START\n\n// LCOV_UNREACHABLE_STOP", { unreachable: [[1, 2]] }],
  ["GCOVR_EXCL_BR_SOURCE", { branchTargets: [[1, 1]] }],
  ["GCOVR_EXCL_BR_FUNCTION", { functionBranches: [1] }],
  ["GCOVR_EXCL_BR_WITHOUT_HIT: 2/6 as x > 0", { neverTaken: [{ line: 1, missed: 2, total: 6 }] }],
  ["we use LCOV_EXCL_* and MYLCOV_EXCL_LINE", {}],
])("%s is read", (comment, expected) => {
  expect(markers([`// ${comment}`])).toEqual(expected);
});

test.each([
  ["LCOV_EXCL_BR_STOP", "has no START"],
  ["LCOV_EXCL_EXCEPTION_BR_START", "has no STOP"],
  ["LCOV_EXCL_END", "is not a marker that tsgcov knows"],
  ["LCOV_EXCL_LINES", "is not a marker that tsgcov knows"],
  ["LCOV_EXCLUDE_LINE", "is not a marker that tsgcov knows"],
  ["LCOV_UNREACHABLE_BRANCH", "is not a marker that tsgcov knows"],
  ["GCOVR_EXCL_BR_WITHOUT_HIT", 'must be followed by ": MISSED/TOTAL"'],
])("%s %s", (marker, fault) => {
  expect(markers(["", `// ${marker}`])).toEqual({ faults: [{ line: 2, detail: `${marker} ${fault}` }] });
});

test.each([
  ["a.adb", `Put ("-- LCOV_EXCL_LINE");`, "N := 0; -- LCOV_EXCL_LINE"],
  ["a.inc", `  print *, "! LCOV_EXCL_LINE"`, "  n = 0 ! LCOV_EXCL_LINE"],
  ["a.h", `      PRINT *, 'LCOV_EXCL_LINE'`, "C     LCOV_EXCL_LINE"],
  ["a.h", `if (!x) puts("LCOV_EXCL_LINE");`, "n = 0; // LCOV_EXCL_LINE"],
  ["a.def", `ROW("LCOV_EXCL_LINE")`, "ROW(b) /* LCOV_EXCL_LINE */"],
])("in %s, a marker counts in a comment and not in %s", (path, ...lines) => {
  expect(markers(lines, path)).toEqual({ lines: [[2, 2]] });
});

test("a marker of one's own replaces the usual one, and may match code", () => {
  const marker = [
    { name: "EXCL_BR_LINE", pattern: /\bCHECK\b/g },
    { name: "EXCL_START", pattern: /#ifdef DEBUG/ },
  ];
  const lines = ["CHECK(a);", "CHECK(b);", "// LCOV_EXCL_BR_LINE", "#ifdef DEBUG", "", "// LCOV_EXCL_STOP"];
  expect(markers(lines, "a.c", { marker })).toEqual({
    branches: [
      [1, 1],
      [2, 2],
    ],
    lines: [[4, 5]],
  });
});

test("a prefix of one's own replaces the usual three", () => {
  const lines = ["// LCOV_EXCL_LINE", "// OURS_EXCL_LINE", "// MINE_EXCL_FUNCTION"];
  expect(markers(lines, "a.c", { markerPrefix: /(OURS|MINE)/ })).toEqual({ lines: [[2, 2]], functions: [3] });
});

test.each([
  ["Shift-JIS", 'f("\x95\\", "\x95\\"); // LCOV_EXCL_LINE: \x95\\\x8e\xa6', "shift_jis", "表示"],
  [
    "Shift-JIS that is not named",
    'f("\x95\\"); // LCOV_EXCL_LINE: \x95\\\x8e\xa6',
    undefined,
    "\ufffd\\\ufffd\ufffd",
  ],
  ["Latin-1", 'f("\xe9\\""); /* LCOV_EXCL_LINE: d\xe9j\xe0 vu */', "windows-1252", "déjà vu"],
  ["UTF-8", 'f("\xf0\x9f\x90\x80\\""); // LCOV_EXCL_LINE: caf\xc3\xa9', undefined, "café"],
  [
    "UTF-8 with a byte-order mark, among Latin-1",
    "\xef\xbb\xbf// LCOV_EXCL_LINE: caf\xc3\xa9",
    "windows-1252",
    "café",
  ],
])(
  "in %s, a marker after a string is found, and its reason is decoded",
  (_, bytes, sourceEncoding, reason) => {
    const text = decodeKeepingBytes(Buffer.from(bytes, "latin1"));
    expect(findMarkers(text, "a.c", { sourceEncoding }).written).toEqual([
      { list: "lines", line: 1, endLine: 1, reason },
    ]);
  },
);

test("any bytes give ranges within the source", () => {
  const word = fc.constantFrom("//", "/*", "!", "--", '"', "\n", "\r", " LCOV_EXCL_START", " LCOV_EXCL_STOP");
  const piece = fc.oneof(
    word.map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  );
  const path = fc.constantFrom("a.c", "a.f", "a.f90", "a.adb", "a.inc");
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 40, size: "max" }), path, (pieces, path) => {
      const text = decodeKeepingBytes(Buffer.concat(pieces));
      for (const [first, last] of findMarkers(text, path).lines)
        expect(1 <= first && first <= last && last <= text.split("\n").length).toBe(true);
    }),
    { numRuns: 500 },
  );
});
