import { type ColorLimits, type Metric, metricsIn } from "../../coverage/totals.js";
import type { Demangle } from "../../io/demangle.js";
import { packageVersion } from "../../io/version.js";
import type { Report } from "../format.js";
import { functionNames } from "../function-names.js";
import type { Addresses } from "./names.js";
import { testNumbers } from "./test-lists.js";
import { buildTree, type FolderEntry } from "./tree.js";

/** What all pages of a report share. */
export interface Site extends Addresses {
  report: Report;
  top: FolderEntry;
  metrics: Metric[];
  colorLimits: ColorLimits | undefined;
  /** Each test's position among all names in order. Empty without test records. */
  tests: Map<string, number>;
  demangle: Demangle;
  version: string;
}

export async function siteOf(report: Report, addresses: Addresses): Promise<Site> {
  const { coverage, baseline, title, colorLimits } = report;
  const top = buildTree(coverage, baseline);
  if (title) top.name = title;
  const metrics = metricsIn(top.totals).filter(
    (metric) => metric !== "branches" || top.totals.branches.total > 0,
  );
  const demangle = await functionNames(coverage);
  const tests = testNumbers(coverage);
  return { ...addresses, report, top, metrics, colorLimits, tests, demangle, version: packageVersion() };
}
