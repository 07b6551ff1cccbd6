import { append } from "../base/lists.js";
import { counted } from "../base/words.js";
import { type Filter, relativeTo } from "../build/filter.js";
import { isSystemSource } from "../build/recorded.js";
import { ascending } from "../coverage/merge.js";
import { totalsOf } from "../coverage/totals.js";
import { resolve } from "../io/paths.js";
import { realPath } from "../io/resolved.js";
import type { LeftOut } from "../passes/context.js";
import type { Inputs } from "./inputs.js";
import { judge, type JudgeOptions } from "./judge.js";

/**
 * Why a source is in the report or not, which objects it came from, and what the passes leave out of it. `wanted`
 * is its path, or the end of it.
 */
export async function explain(
  wanted: string,
  inputs: Inputs,
  filter: Filter,
  options: JudgeOptions,
): Promise<string> {
  const mentioned = inputs.mentions.map(({ path }) => path);
  const known = [...new Set([...inputs.sources, ...mentioned])].sort();
  const exactPaths = [realPath(resolve(wanted)), resolve(inputs.root, wanted)];
  const isExact = (path: string): boolean => exactPaths.includes(path);
  const exact = known.filter(isExact);
  const paths = exact.length > 0 ? exact : known.filter((path) => path.endsWith(`/${wanted}`));
  const parts: string[] = [];
  for (const path of paths) parts.push(await explainPath(path, inputs, filter, options));
  const isWanted = (path: string): boolean =>
    paths.length > 0 ? paths.includes(path) : isExact(path) || path.endsWith(`/${wanted}`);
  parts.push(...(await explainUncompiled(isWanted, inputs, filter, options)));
  if (parts.length > 0) return parts.join("\n");
  const namesakes = new Set(mentioned.map((path) => `  A source of that name is at ${path}.\n`));
  return `${wanted} is not in the report: no object has code from it.
  Either it was not compiled with --coverage under these paths, or it defines nothing that is used.
${[...namesakes].sort().join("")}`;
}

async function explainPath(
  path: string,
  inputs: Inputs,
  filter: Filter,
  options: JudgeOptions,
): Promise<string> {
  const origins = inputs.mentions
    .filter((mention) => mention.path === path)
    .map(
      ({ object, recorded }) =>
        `  from ${object.notes.path}, as "${recorded}", with ${object.counts.join(", ") || "no counts (never ran)"}\n`,
    );
  const from = origins.sort().join("") || "  from an lcov file or a JSON report\n";
  const filtered = filter(path);
  if (filtered) return `${path} is not in the report: ${filtered}.\n${from}`;

  const alone: Inputs = { ...inputs, sources: [], compiled: [] };
  const onlyThis: Filter = (other) => (other === path ? undefined : "another source");
  const raw = (await judge(alone, onlyThis, { raw: true })).coverage.files;
  const leftOut: LeftOut[] = [];
  const onLeftOut = (item: LeftOut): unknown => item.path === path && leftOut.push(item);
  const judged = (
    await judge(alone, onlyThis, { ...options, showsSource: false, countUncompiled: false, onLeftOut })
  ).coverage.files;
  const { covered, total } = totalsOf(raw.length > 0 ? raw : judged).lines;
  const verdict =
    judged.length > 0
      ? `is in the report, as ${relativeTo(inputs.root, path)}: ${covered} of ${total} lines ran, before exclusions`
      : `is not in the report: ${whyEmpty(path)}`;
  return `${path} ${verdict}.\n${from}${listLeftOut(leftOut)}`;
}

async function explainUncompiled(
  isWanted: (path: string) => boolean,
  inputs: Inputs,
  filter: Filter,
  options: JudgeOptions,
): Promise<string[]> {
  if (inputs.sources.every(filter)) return [];
  const { uncompiled = [] } = (await judge(inputs, filter, { ...options, showsSource: true })).coverage;
  const effect = options.countUncompiled
    ? "That counts as missed"
    : "--count-uncompiled counts that as missed";
  return uncompiled.flatMap(({ path: reported, whole, functions }) => {
    const path = resolve(inputs.root, reported);
    const names = functions.map(({ name, line }) => `${name} (line ${line})`).join(", ");
    const what = whole
      ? "was never compiled with --coverage under these paths"
      : `has code that was never compiled: ${names}`;
    return isWanted(path) ? [`${path} ${what}.\n  ${effect}.\n`] : [];
  });
}

function whyEmpty(path: string): string {
  return isSystemSource(path)
    ? "a system header, which only --root brings in"
    : "its only code is in functions that the compiler made";
}

const PLURALS = { function: "functions", line: "lines", branch: "branches" };

/** One line for each kind of thing and reason, with the lines of the source that it concerns. */
function listLeftOut(items: readonly LeftOut[]): string {
  const groups = new Map<string, LeftOut[]>();
  for (const item of items) append(groups, `${item.what} ${item.reason}`, item);
  return [...groups.keys()]
    .sort()
    .map((key) => {
      const group = groups.get(key)!;
      const { what, reason } = group[0];
      const lines = ascending(group.map(({ line }) => line));
      const amount = counted(what === "line" ? lines.length : group.length, what, PLURALS[what]);
      return `  leaves out ${amount} (${reason}), at ${lines.length > 1 ? "lines" : "line"} ${lines.join(", ")}\n`;
    })
    .join("");
}
