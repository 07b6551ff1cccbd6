import { resolve } from "../io/paths.js";
import { totalsOf } from "../coverage/totals.js";
import { realPath } from "../io/walk.js";
import { type Filter, relativeTo } from "../build/filter.js";
import type { Gathered } from "./gather.js";
import { isSystemSource } from "../build/recorded.js";

/** Why a source is in the report or not, and which objects it came from. `wanted` is its path, or the end of it. */
export function explain(wanted: string, gathered: Gathered, filter: Filter): string {
  const known = [...new Set([...gathered.files, ...gathered.sightings].map(({ path }) => path))].sort();
  const exact = known.filter(
    (path) => path === realPath(resolve(wanted)) || path === resolve(gathered.root, wanted),
  );
  const paths = exact.length > 0 ? exact : known.filter((path) => path.endsWith(`/${wanted}`));
  if (paths.length > 0) return paths.map((path) => explainPath(path, gathered, filter)).join("\n");
  const namesakes = new Set(gathered.sightings.map(({ path }) => `  A source of that name is at ${path}.\n`));
  return `${wanted} is not in the report: no object has code from it.
  Either it was not compiled with --coverage under these paths, or it defines nothing that is used.
${[...namesakes].sort().join("")}`;
}

function explainPath(path: string, { root, files, sightings }: Gathered, filter: Filter): string {
  const file = files.find((each) => each.path === path);
  const reason = filter(path) ?? (file ? undefined : whyEmpty(path));
  const origins = sightings
    .filter((sighting) => sighting.path === path)
    .map(
      ({ object, recorded }) =>
        `  from ${object.notes.path}, as "${recorded}", with ${object.counts.join(", ") || "no counts (never ran)"}\n`,
    );
  const { covered, total } = totalsOf(file ? [file] : []).lines;
  const verdict = reason
    ? `is not in the report: ${reason}`
    : `is in the report, as ${relativeTo(root, path)}: ${covered} of ${total} lines ran, before exclusions`;
  return `${path} ${verdict}.\n${origins.sort().join("") || "  from an lcov file or a JSON report\n"}`;
}

function whyEmpty(path: string): string {
  return isSystemSource(path)
    ? "a system header, which only --root brings in"
    : "its only code is in functions that the compiler made";
}
