/** A small, made-up report that holds one of everything the formats must show. */
import { bytesOf } from "../../src/io/pieces.js";
import { emptyFile } from "../../src/coverage/model.js";
import { loadFormat } from "../../src/report/formats.js";

export const ODD_NAME = 'a<b>&"c #1%.c';
export const ODD_CODE = 'puts("</script><script>document.title = 1</script><img src=x>");';

export const SAMPLE_SOURCES = {
  "src/main.c": `/* Two
   lines */
int sign(int n, int strict) {
  if (n < 0 && strict)
    return -1;
  return n > 0;
}
void unused(void) {
  first();

  second();
}
void debug(void) { abort(); }
`,
  "src/util/max.hpp": "template <class T> T max(T a, T b) {\n  return a < b ? b : a;\n}\n",
  [ODD_NAME]: `${ODD_CODE}\n`,
};

/** `counts` maps lines to their counts. */
export function fileWith(path, counts = { 1: 1 }, rest = {}) {
  const lines = { numbers: Object.keys(counts).map(Number), counts: Object.values(counts) };
  return { ...emptyFile(path), lines, ...rest };
}

export function functionWith(line, endLine, calls) {
  const instances = Object.entries(calls).map(([name, count]) => ({ name, count }));
  const count = instances.reduce((sum, instance) => sum + instance.count, 0);
  return { id: instances[0].name, name: instances[0].name, line, endLine, count, instances };
}

function branchesAt(line, counts, throws = []) {
  return { line, owner: "", block: 0, counts, throws };
}

/** Lines 7 of 12, functions 3 of 4, branches 5 of 10, conditions 1 of 4, paths 2 of 4. */
export function sampleReport(root, rest = {}) {
  const files = [
    fileWith(ODD_NAME, { 1: 1 }, { functions: [functionWith(1, 1, { 'odd<"&>': 1 })] }),
    fileWith("gone.c", { 7: 42, 9: 0 }),
    fileWith(
      "src/main.c",
      { 3: 5000, 4: 5000, 5: 0, 6: 5000, 8: 0, 9: 0, 11: 0 },
      {
        functions: [functionWith(3, 7, { sign: 5000 }), functionWith(8, 12, { unused: 0 })],
        branches: [
          branchesAt(4, [0, 5000, null, null]),
          branchesAt(6, [4990, 10]),
          branchesAt(9, [null, null]),
        ],
        conditions: [
          { line: 4, owner: "sign", index: 0, coveredTrue: [false, false], coveredFalse: [true, false] },
        ],
        paths: [{ line: 3, owner: "sign", cfgChecksum: 0, total: 4, covered: 0b0101n }],
        excludedLines: [13],
      },
    ),
    fileWith(
      "src/util/max.hpp",
      { 1: 3, 2: 3 },
      {
        functions: [functionWith(1, 3, { _Z3maxIdET_S0_S0_: 0, _Z3maxIiET_S0_S0_: 3 })],
        branches: [branchesAt(2, [1, 2])],
      },
    ),
  ];
  return reportOf(root, files, rest);
}

export function reportOf(root, files, rest = {}) {
  return { coverage: { root, files }, time: new Date(1_000_000_000_000), ...rest };
}

/** The text of a format that is one file. */
export async function rendered(name, report) {
  const content = await (await loadFormat(name)).render(report);
  return bytesOf(content).toString();
}

/** Writes a format that is a folder, and gives the path of its top page. */
export async function written(name, report, folder) {
  return (await loadFormat(name)).write(report, folder);
}
