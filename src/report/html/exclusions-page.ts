/** The page that lists what markers and patterns leave out of the figures, for a reviewer to check. */
import { consecutiveRuns } from "../../base/lists.js";
import { counted, withCommas } from "../../base/words.js";
import { rangeText } from "../../coverage/missing.js";
import type { Exclusion } from "../../coverage/model.js";
import { escapeMarkup } from "../markup.js";
import { tableRow, numberCell, searchBar, table } from "./figures.js";
import type { Page } from "./frame.js";
import { EXCLUSIONS_PAGE, lineLinks } from "./names.js";
import type { Site } from "./site.js";
import type { FileEntry } from "./tree.js";

const KIND_WORDS: Record<Exclusion["kind"], string> = {
  lines: "lines",
  branches: "branches",
  function: "a function",
  unreachable: "as unreachable",
};

export function exclusionsPage(site: Site): Page {
  const { files } = site;
  const rows = files.flatMap((entry) =>
    (entry.file.exclusions ?? []).map((one) => exclusionRow(site, entry, one)),
  );
  const all = files.flatMap(({ file }) => file.exclusions ?? []);
  const ran = all.filter(({ ran }) => ran.length > 0).length;
  const silent = all.filter(({ reason }) => !reason).length;
  const status = `${counted(all.length, "exclusion")}, ${withCommas(ran)} with lines that ran, ${withCommas(silent)} with no reason`;
  const content = `<section class="panel" aria-label="Exclusions">
${searchBar("a file or reason", status)}
${table("listed", ["Place and reason", "Leaves out", "Lines spanned", "Lines that ran"], rows)}
</section>`;
  return {
    place: { page: EXCLUSIONS_PAGE, name: "Exclusions", parent: site.top },
    write: (out) => out.text(content),
  };
}

function exclusionRow(
  site: Site,
  { page, file }: FileEntry,
  { line, endLine, kind, reason, ran }: Exclusion,
): string {
  const link = `<a href="${site.linkInto(page, `L${line}`, EXCLUSIONS_PAGE)}">${escapeMarkup(file.path)}:${rangeText([line, endLine])}</a>`;
  const words = reason ? escapeMarkup(reason) : "<small>no reason given</small>";
  const ranLinks = lineLinks(site, page, consecutiveRuns(ran), EXCLUSIONS_PAGE);
  const ranWords = ran.length > 0 ? `<div class="places">Ran all the same: ${ranLinks}</div>` : "";
  const cells = [
    `<td data-value="${Object.keys(KIND_WORDS).indexOf(kind)}">${KIND_WORDS[kind]}</td>`,
    numberCell(endLine - line + 1),
    numberCell(ran.length, ran.length > 0 ? `<mark>${withCommas(ran.length)}</mark>` : "0"),
  ];
  return tableRow(`<div>${link}<br> ${words}</div>${ranWords}`, cells.join(""));
}
