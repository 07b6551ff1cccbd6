/** The line figure as a badge for a README. */
import { makeBadge } from "badge-maker";
import { formatPercent, levelOf, totalsOf } from "../coverage/totals.js";
import type { FileFormat } from "./format.js";
import { writable } from "./markup.js";

const LEVEL_COLORS = { low: "red", medium: "yellow", high: "brightgreen" };

export const badge: FileFormat = {
  fileName: "badge.svg",
  countsOnly: true,
  render({ coverage, title, colorLimits }) {
    const { lines } = totalsOf(coverage.files);
    const [message, color] =
      lines.total > 0
        ? [formatPercent(lines), LEVEL_COLORS[levelOf(lines, colorLimits)]]
        : ["unknown", "lightgrey"];
    return `${makeBadge({ label: title ? writable(title) : "coverage", message, color })}\n`;
  },
};
