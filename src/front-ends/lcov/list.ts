/** The table of `lcov --list`, in the layout of lcov 1.16. */
import { append } from "../../base/lists.js";
import { printable } from "../../base/words.js";
import type { FileCoverage } from "../../coverage/model.js";
import { type Tally, totalsOf } from "../../coverage/totals.js";
import { ancestorsOf, basename, dirname, withSlash } from "../../io/paths.js";
import { rate } from "./summary.js";

export interface ListOptions {
  fullPaths: boolean;
  width: number;
  /** The percentage of the names under a heading that may be cut to fit. */
  cutShare: number;
}

const COLUMNS = [
  ["Lines", "lines"],
  ["Functions", "functions"],
  ["Branches", "branches"],
] as const;

/** The room for the number in each column. The rate before it always has the same. */
const WIDE = [6, 5, 6];
const NARROW = [5, 3, 4];
const RATE_WIDTH = 5;

const figuresWidth = (widths: readonly number[]): number =>
  widths.reduce((sum, width) => sum + RATE_WIDTH + width + 2, 0);

export function listing(files: readonly FileCoverage[], options: ListOptions): string {
  const rows = namedRows(files, options);
  const longest = rows.reduce((most, { name }) => Math.max(most, name.length), "Filename".length);
  const widths = options.fullPaths || longest + figuresWidth(WIDE) <= options.width ? WIDE : NARROW;
  const padding = Math.min(Math.max(longest >> 1, 4), 8);
  const nameWidth = options.fullPaths
    ? longest
    : Math.min(longest + padding, options.width - figuresWidth(widths));

  const line = (name: string, cells: string[]): string => [name.padEnd(nameWidth), ...cells].join("|");
  const figures = (some: readonly FileCoverage[]): string[] => {
    const totals = totalsOf(some);
    return COLUMNS.map(([, metric], i) => cell(totals[metric], widths[i]));
  };
  const rule = "=".repeat(nameWidth + figuresWidth(widths));
  const body = rows.flatMap(({ heading, name, file }, i) => {
    const opening =
      heading === rows[i - 1]?.heading ? [] : [...(i > 0 ? [""] : []), ...(heading ? [heading] : [])];
    return [...opening, line(cutMiddle(name, nameWidth), figures([file]))];
  });
  const lines = [
    line(
      "",
      COLUMNS.map(([title], i) => title.padEnd(RATE_WIDTH + 1 + widths[i])),
    ),
    line(
      "Filename",
      widths.map((width) => `${"Rate".padEnd(RATE_WIDTH)} ${"Num".padStart(width)}`),
    ),
    rule,
    ...body,
    rule,
    line("Total:".padStart(nameWidth), figures(files)),
  ];
  return `${lines.map(printable).join("\n")}\n`;
}

/** Each file is named from the folder in its heading: one that most of them share, or else its own. */
function namedRows(
  files: readonly FileCoverage[],
  options: ListOptions,
): { heading: string; name: string; file: FileCoverage }[] {
  const shared = options.fullPaths ? "/" : sharedFolder(files, options);
  return files.map((file) => {
    if (shared === "/") return { heading: "", name: file.path, file };
    if (shared && file.path.startsWith(shared))
      return { heading: `[${shared}]`, name: file.path.slice(shared.length), file };
    const name = basename(file.path);
    return { heading: `[${file.path.slice(0, -name.length) || "/"}]`, name, file };
  });
}

/**
 * The folder, with its `/`, that holds the most files while few of their names are too long. Of equals, the deepest.
 */
function sharedFolder(files: readonly FileCoverage[], { width, cutShare }: ListOptions): string | undefined {
  const held = new Map<string, string[]>();
  for (const { path } of files) {
    for (const folder of ancestorsOf(dirname(path))) if (folder !== ".") append(held, folder, path);
  }
  const room = width - figuresWidth(NARROW);
  const fitting = [...held].filter(([folder, paths]) => {
    const tooLong = paths.filter((path) => path.length - folder.length - 1 > room);
    return 100 * tooLong.length <= cutShare * paths.length;
  });
  const [best] = fitting.sort(([a, inA], [b, inB]) => inB.length - inA.length || b.length - a.length);
  return best && withSlash(best[0]);
}

function cell(tally: Tally, width: number): string {
  const percent = rate(tally, 1).replace("100.0", "100");
  const { total } = tally;
  const numbers = [`${total}`, `${Math.floor(total / 1e3)}k`, `${Math.floor(total / 1e6)}M`];
  return `${percent.padStart(RATE_WIDTH)} ${(numbers.find(({ length }) => length <= width) ?? "#").padStart(width)}`;
}

function cutMiddle(name: string, width: number): string {
  if (name.length <= width) return name;
  const end = (width - 3) >> 1;
  return `${name.slice(0, width - 3 - end)}...${name.slice(name.length - end)}`;
}
