import { grouped } from "../../base/words.js";
import type { Demangle } from "../../io/demangle.js";
import { cards } from "./figures.js";
import { frame, type Site } from "./frame.js";
import { functionList } from "./functions.js";
import { missBar, missMap } from "./misses.js";
import { type Annotated, renderRows, sourceNotice } from "./rows.js";
import type { FileEntry } from "./tree.js";

export function sourcePage(site: Site, entry: FileEntry, annotated: Annotated, demangle: Demangle): string {
  const { rows, facts, hottest } = annotated;
  const hottestLink =
    hottest.count > 1
      ? `<a class="hottest" href="#L${hottest.line}" data-keys="h">Hottest line: ${grouped(hottest.count)} runs</a>`
      : "";
  const content = `${cards(site.metrics, entry.totals, entry.before)}
${functionList(entry.file, facts, demangle)}
<section class="panel" aria-label="Source">
${missBar(rows, hottestLink)}${sourceNotice(annotated)}
${renderRows(annotated, rows)}
</section>
${missMap(rows)}`;
  return frame(site, entry, content);
}
