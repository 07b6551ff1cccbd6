import { encodingNamed } from "../../io/text.js";
import type { Report } from "../../report/format.js";
import { colorLimitsOf } from "../common/report.js";
import { type Entry, invalid, type Settings, unsupported } from "../common/settings.js";
import { type Order, SORT_KEYS } from "./figures.js";
import type { GcovrSetting } from "./flags.js";
import { TABLE_METRICS, type TableMetric } from "./text.js";

/** The choices of how the outputs look, checked before any work is done. */
export interface OutputLayout extends Omit<Order, "metric">, Pick<Report, "colorLimits" | "sourceEncoding"> {
  metrics: TableMetric[];
  sonarqubeBranches: boolean;
}

export function planLayout(settings: Settings<GcovrSetting>): OutputLayout {
  const metrics = settings
    .all("metric")
    .map((entry) => metricOf(entry, Object.keys(TABLE_METRICS) as TableMetric[]));
  if (settings.isOn("branchMetric")) metrics.push("branch");
  const sort = settings.last("sort");
  // `-u` and `-p` are the older spellings of `--sort`.
  const oldSort = settings.isOn("sortByNumber")
    ? "uncovered-number"
    : settings.isOn("sortByPercent")
      ? "uncovered-percent"
      : "filename";
  const sonarqube = settings.last("sonarqubeMetric");
  return {
    metrics: metrics.length > 0 ? [...new Set(metrics)] : ["line"],
    key: sort ? choiceOf(sort, Object.keys(SORT_KEYS) as Order["key"][]) : oldSort,
    isReversed: settings.isOn("sortReverse"),
    sonarqubeBranches: !sonarqube || metricOf(sonarqube, ["line", "branch"]) === "branch",
    colorLimits: colorLimitsOf(settings),
    // Python has names for encodings that the web lacks. The pages then say which source does not decode.
    sourceEncoding: encodingNamed(
      settings.last("sourceEncoding")?.value.replace(/^latin[-_]/i, "latin") ?? "",
    ),
  };
}

/** A metric that gcovr has and tsgcov lacks is refused as that, and not as a mistake. */
function metricOf<Choice extends string>(entry: Entry, choices: readonly Choice[]): Choice {
  const isGcovrs = ["decision", "condition"].includes(entry.value);
  if (isGcovrs && !choices.includes(entry.value as Choice))
    throw unsupported(`${entry.source} ${entry.value}`);
  return choiceOf(entry, choices);
}

function choiceOf<Choice extends string>(entry: Entry, choices: readonly Choice[]): Choice {
  if (choices.includes(entry.value as Choice)) return entry.value as Choice;
  throw invalid(entry, `Choose from: ${choices.join(", ")}.`);
}
