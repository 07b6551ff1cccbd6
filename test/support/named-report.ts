/** A small report with named branches, code that was never compiled, and the tests that ran each line. */
import { scratch } from "./cli.js";
import { fileWith, functionWith, reportOf } from "./sample-report.js";

/** Where `piece` first occurs in `source`, in lines and byte columns. `source` may be bytes in any encoding. */
export function spanOf(source, piece) {
  const text = Buffer.from(source).toString("latin1");
  const start = text.indexOf(Buffer.from(piece).toString("latin1"));
  if (start < 0) throw new Error(`${piece} is not in the source`);
  const placeOf = (offset) => {
    const lines = text.slice(0, offset).split("\n");
    return [lines.length, lines.at(-1).length + 1];
  };
  const [[line, column], [endLine, endColumn]] = [start, start + Buffer.byteLength(piece)].map(placeOf);
  return { line, column, endLine, endColumn };
}

/** Each branch is `[kind, piece, count]`, or a count alone where it has no name. */
export function namedSet(source, line, branches) {
  const counts = branches.map((branch) => (Array.isArray(branch) ? branch[2] : branch));
  const outcomes = branches.map((branch) =>
    Array.isArray(branch) ? { kind: branch[0], ...spanOf(source, branch[1]) } : null,
  );
  return { line, owner: "", block: 0, counts, throws: [], outcomes };
}

/** The two branches of a condition. */
export function bothWays(piece, whenTrue, whenFalse) {
  return [
    ["true", piece, whenTrue],
    ["false", piece, whenFalse],
  ];
}

const SCAN = `int scan(int c, int n) {
  if (c > 0 && n < 0)
    return -1;
  switch (c) {
  case EOF:
    return 0;
  default:
    return 1;
  }
}
static inline int spare(void) {
  return 2;
}
`;

/** In scan.c, lines 2 and 4 are partly hit, 3 and 6 are missed, and `spare` was never compiled. Nor was port.c. */
export function namedReport(rest = {}, otherFiles = {}) {
  const root = scratch({ ...otherFiles, "scan.c": SCAN, "port.c": "int port(void) {\n  return 3;\n}\n" });
  const file = fileWith(
    "scan.c",
    { 1: 9, 2: 9, 3: 0, 4: 9, 6: 0, 8: 9 },
    {
      functions: [functionWith(1, 10, { scan: 9 })],
      branches: [
        namedSet(SCAN, 2, [...bothWays("c > 0", 7, 2), ...bothWays("n < 0", 0, 7)]),
        namedSet(SCAN, 4, [
          ["case", "case EOF:", 0],
          ["default", "default:", 9],
        ]),
      ],
      tests: {
        names: ["<b>odd", "t1", "t2", "t3", "t4", "t5", "t6"],
        groups: [
          { tests: [0, 1, 2, 3, 4, 5, 6], lines: [1, 2] },
          { tests: [0], lines: [4, 8] },
        ],
      },
    },
  );
  const report = reportOf(root, [file], rest);
  report.coverage.uncompiled = [
    { path: "port.c", whole: true, functions: [{ name: "port", line: 1, endLine: 3, lines: [2] }] },
    { path: "scan.c", whole: false, functions: [{ name: "spare", line: 11, endLine: 13, lines: [12] }] },
  ];
  return report;
}
