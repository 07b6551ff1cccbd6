import { type Command, InvalidArgumentError } from "commander";
import type { ColorLimits } from "../../coverage/totals.js";
import { encodingNamed } from "../../io/text.js";
import type { CollectOptions } from "../../pipeline/inputs.js";
import type { Presentation } from "../../report/format.js";
import { GATE_KINDS, type GateKind, type GateOptions, type Gates } from "../../review/gates.js";
import { MARKER_NAMES } from "../../source/markers.js";
import { newCommand, repeated, wholeNumber } from "../command.js";
import { withSourceFlags } from "../shared-flags.js";

export interface ReportFlags extends CollectOptions, Presentation, GateOptions {
  format?: string[];
  outputDir?: string;
  allowPartial?: boolean;
  explain?: string;
  diff?: string;
  allowEmptyDiff?: boolean;
  baseline?: string;
  plugin?: string[];
  pluginArg?: string[];
  config?: string | false;
  watch?: boolean;
}

export function reportCommand(): Command {
  const command = newCommand(
    "report",
    "Turn builds, device logs and earlier reports into one coverage report.",
    [
      "tsgcov report build/",
      "tsgcov report build/ -f lcov=- --exclude tests",
      "tsgcov report build/ --diff origin/main --fail-under-patch 80",
      "tsgcov report build/ --baseline main.json --max-lost 0",
      "tsgcov report build/ src/scan.c",
      "tsgcov report shard-*.json -f html -f cobertura",
    ],
  )
    .argument(
      "[paths...]",
      'build folders, .gcno or .gcda files, device logs, or reports in lcov, JSON or Cobertura (default: "."); and sources, to see only their gaps',
    )
    .optionsGroup("Output:")
    .option(
      "-f, --format <name[=path]>",
      'text, html, html-single, gaps, gaps-json, badge, lcov, lcov2, json, csv, cobertura, sonarqube, markdown, github or istanbul:NAME; repeatable; "-" is stdout (default: text, lcov and html)',
      repeated,
    )
    .option("-o, --output-dir <dir>", 'where formats without a path go (default: "coverage")')
    .option("--title <text>", "the heading of the pages and of Markdown, and the label of the badge")
    .option(
      "--color-limits <amber,green>",
      "the percentages from which figures take these colours (default: 75,90)",
      colorLimits,
    )
    .option(
      "--by-folder [depth]",
      "give the tables of text and Markdown a row for each folder, down to this depth",
      (depth) => depth === "" || wholeNumber(1)(depth),
    )
    .option("--skip-covered", "leave fully covered files out of the tables of text and Markdown")
    .option(
      "--source-encoding <label>",
      "the encoding of sources without a byte-order mark, such as windows-1252 (default: UTF-8)",
      encoding,
    )
    .optionsGroup("Sources:");
  return withSourceFlags(command)
    .option(
      "--explain <file>",
      "say why a source or a part of it is in or out, and which objects it came from",
    )
    .optionsGroup("Counting:")
    .option("--raw", "exactly gcov's counts: no markers, no folding, every branch")
    .option("--exception-branches", "keep the branches that the compiler adds for exceptions and clean-up")
    .option("--separate-instances", "count each template instance and constructor variant apart")
    .option("--count-uncompiled", "count code that was never compiled as missed")
    .option("--no-markers", "ignore LCOV_EXCL_ and GCOVR_EXCL_ comments")
    .option(
      "--marker <name=regex>",
      "match this in place of a marker, as in EXCL_BR_LINE=CHECK; repeatable",
      markers,
    )
    .option("--marker-prefix <regex>", "what markers start with (default: LCOV|GCOVR|GCOV)", pattern)
    .option("--exclude-lines-by-pattern <regex>", "leave out lines whose text matches; repeatable", patterns)
    .option(
      "--exclude-branches-by-pattern <regex>",
      "leave out the branches of such lines; repeatable",
      patterns,
    )
    .option("--exclude-function <regex>", "leave out functions whose name matches; repeatable", patterns)
    .optionsGroup("Gates and comparisons:")
    .option("--fail-under-line <percent>", "exit 1 if line coverage is lower", percent)
    .option("--fail-under-branch <percent>", "likewise for branches", percent)
    .option("--fail-under-function <percent>", "likewise for functions", percent)
    .option("--fail-under-condition <percent>", "likewise for conditions", percent)
    .option(
      "--fail-under-file <[kind=]percent>",
      "likewise for each file's lines, or as branch=50, function= or condition=; repeatable",
      gates,
    )
    .option(
      "--fail-under-path <glob:[kind=]percent>",
      "likewise for the total of some files; repeatable",
      pathGates,
    )
    .option("--fail-under-patch <[kind=]percent>", "likewise for what --diff changes; repeatable", gates)
    .option(
      "--max-lost <n>",
      "exit 1 if more lines and outcomes that --baseline covered are missed",
      wholeNumber(0),
    )
    .option("--diff <ref|file>", "show the coverage of lines changed since a git ref, or in a diff file")
    .option("--allow-empty-diff", "let an empty diff file pass --fail-under-patch")
    .option("--baseline <file>", "show what was lost and gained since an earlier report")
    .option("--allow-partial", "exit 0 rather than 3 when some inputs are unusable")
    .optionsGroup("Options:")
    .option("--watch", "report again whenever counts change")
    .option("--plugin <module>", "load a plugin; repeatable", repeated)
    .option("--plugin-arg <name.key=value>", "pass a setting to a plugin; repeatable", repeated)
    .option("--config <file>", "read flags from this file (default: the nearest tsgcov.toml)")
    .option("--no-config", "read no such file")
    .option("-j, --jobs <n>", "threads (default: as many as pay off)", wholeNumber(1));
}

function percent(value: string): number {
  if (!/^\d+(\.\d*)?%?$/.test(value) || parseFloat(value) > 100)
    throw new InvalidArgumentError("It must be a number from 0 to 100.");
  return parseFloat(value);
}

function encoding(label: string): string {
  const name = encodingNamed(label);
  if (!name)
    throw new InvalidArgumentError("It must name an encoding, such as windows-1251, shift_jis or gbk.");
  return name;
}

function colorLimits(value: string): ColorLimits {
  const limits = value.split(",").map((limit) => percent(limit.trim()));
  if (limits.length !== 2 || limits[0] > limits[1])
    throw new InvalidArgumentError("It must be two percentages with the lower first, as 75,90.");
  return [limits[0], limits[1]];
}

function gates(value: string, earlier: Gates = {}): Gates {
  const [, kind = "line", least] = /^(?:([^=]*)=)?(.*)$/s.exec(value)!;
  if (!GATE_KINDS.includes(kind as GateKind))
    throw new InvalidArgumentError(`Its kind must be one of ${GATE_KINDS.join(", ")}.`);
  return { ...earlier, [kind]: percent(least) };
}

/** A glob may hold a colon, as on Windows, so the last one ends it. */
function pathGates(value: string, earlier: ReportFlags["failUnderPath"] = []): ReportFlags["failUnderPath"] {
  const [, glob, gate] = /^(.+):([^:]+)$/s.exec(value) ?? [];
  if (glob === undefined)
    throw new InvalidArgumentError("It must be GLOB:PERCENT or GLOB:KIND=PERCENT, as src/net:branch=70.");
  return [...earlier, { glob, gates: gates(gate) }];
}

function markers(value: string, earlier: ReportFlags["marker"] = []): ReportFlags["marker"] {
  const [, given, source] = /^(\w+)=(.+)$/s.exec(value) ?? [];
  if (given === undefined) throw new InvalidArgumentError("It must be NAME=REGEX.");
  const name = MARKER_NAMES.find((known) => known === given.toUpperCase().replace(/^LCOV_/, ""));
  if (!name) throw new InvalidArgumentError(`NAME must be one of ${MARKER_NAMES.join(", ")}.`);
  return [...earlier, { name, pattern: pattern(source) }];
}

function patterns(value: string, earlier: RegExp[] = []): RegExp[] {
  return [...earlier, pattern(value)];
}

function pattern(value: string): RegExp {
  try {
    return new RegExp(value);
  } catch (error) {
    throw new InvalidArgumentError(`${(error as Error).message}.`);
  }
}
