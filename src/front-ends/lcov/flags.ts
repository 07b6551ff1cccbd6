/** The flags and lcovrc keys of lcov 1.16 and 2.5 together. See front-end/flags.ts for the notation. */
import { MARKER_NAMES, type MarkerName } from "../../source/markers.js";
import type { FlagTable } from "../common/flags.js";
import type { Described } from "../common/help.js";

const COMMON = {
  help: "help|h|?",
  version: "version",
  quiet: "quiet|q",
  configFile: "config-file=",
  rc: "rc=",
  ignoreErrors: "ignore-errors=",
  keepGoing: "keep-going",
  functions: "function-coverage !no-function-coverage",
  branches: "branch-coverage !no-branch-coverage",
  conditions: "mcdc-coverage",
  include: "include=",
  exclude: "exclude=",
  substitute: "substitute=",
  omitLines: "omit-lines=",
  eraseFunctions: "erase-functions=",
  filter: "filter=",
  sourceFolder: "source-directory=",
  buildFolder: "build-directory=",
  forgetTestNames: "forget-test-names",
  leastLines: "fail-under-lines=",
  leastBranches: "fail-under-branches=",
  cosmetic: `verbose|v checksum no-checksum debug tempdir= toolname= comment= preserve sort-input memory= parallel|j=\\d+
    demangle-cpp=.*(c\\+\\+|cxx)filt[-.\\w]* expect-message-count= history-script= context-script= version-script=`,
  lacking: "msg-log=? profile=?",
  refused: "criteria-script= resolve-script= unreachable-script=",
};

const CAPTURE = {
  testName: "test-name|t=",
  baseFolder: "base-directory|b=",
  initial: "initial|i",
  all: "all",
  external: "external !no-external",
  recursion: "!no-recursion",
  markers: "!no-markers",
  // Only --zerocounters needs this. A capture always follows links.
  follow: "follow|f",
  cosmetic: "gcov-tool= compat= compat-libtool no-compat-libtool derive-func-data large-file=",
};

const LCOV = {
  capture: "capture|c",
  zero: "zerocounters|z",
  add: "add-tracefile|a=?",
  extract: "extract|e=",
  remove: "remove|r=",
  list: "list|l=?",
  summary: "summary=?",
  folder: "directory|d|di=",
  output: "output-file|o=",
  fullPaths: "list-full-path !no-list-full-path",
  // These three go with --diff alone.
  cosmetic: "path= strip= convert-filenames",
  refused:
    "diff= intersect= subtract= prune-tests map-functions kernel-directory|k= to-package= from-package=",
};

const GENINFO = { output: "output-filename|o=", external: "e", cosmetic: "call-from-lcov" };

const GENHTML = {
  output: "output-directory|o=",
  title: "title|t=",
  header: "header-title=",
  baseline: "baseline-file|b=",
  diff: "diff-file=",
  precision: "precision=",
  pages: "!no-html",
  cosmetic: `prefix|p= no-prefix legend show-details|s frames|f highlight num-spaces= footer= css-file|c= dark-mode
    description-file|d= keep-descriptions|k html-prolog= html-epilog= sort|sort-tables no-sort hierarchical flat
    missed show-navigation show-proportion show-noncode show-zero-columns simplified-colors synthesize-missing
    merge-aliases suppress-aliases baseline-title= baseline-date= current-date= date-bins= date-labels=
    new-file-as-baseline elide-path-mismatch simplify-script= scheduler validate`,
  lacking: "no-sourceview html-extension= html-gzip annotate-script= show-owners=all save serialize=",
  refused: "select-script=",
};

/** The keys for every tool. Those that are not here only change the look, or how gcov is run. */
const KEYS = {
  functions: "function_coverage|lcov_function_coverage|lcov_func_coverage",
  branches: "branch_coverage|lcov_branch_coverage|lcov_br_coverage",
  conditions: "mcdc_coverage",
  include: "include=",
  exclude: "exclude=",
  substitute: "substitute=",
  adjustPath: "geninfo_adjust_src_path=",
  omitLines: "omit_lines=",
  eraseFunctions: "erase_functions=",
  filter: "filter=",
  ignoreCase: "case_insensitive",
  sourceFolder: "source_directory=",
  buildFolder: "build_directory=",
  forgetTestNames: "forget_testcase_names",
  ignoreErrors: "ignore_errors=",
  stopOnError: "stop_on_error",
  leastLines: "fail_under_lines|lcov_fail_under_lines=",
  leastBranches: "fail_under_branches=",
  external: "geninfo_external",
  all: "geninfo_capture_all",
  fullPaths: "lcov_list_full_path",
  listWidth: "lcov_list_width=",
  listCutShare: "lcov_list_truncate_max=",
  byDefault: "no_exception_branch|geninfo_no_exception_branch",
  // lcov 2 recommends this in a warning. It zeroes lines that ran but hold a block of the compiler's that did not.
  lacking: "geninfo_unexecuted_blocks",
  refused: "criteria_script resolve_script unreachable_script",
};

const GENHTML_KEYS = {
  header: "genhtml_header=",
  precision: "genhtml_precision=",
  mediumLimit: "genhtml_med_limit|genhtml_line_med_limit=",
  highLimit: "genhtml_hi_limit|genhtml_line_hi_limit=",
  lacking: "genhtml_no_source genhtml_html_gzip",
  refused: "genhtml_criteria_script select_script",
};

/** For genhtml these come before the keys that all the tools read, wherever they stand in the file. */
const GENHTML_OVERRIDES = { functions: "genhtml_function_coverage", branches: "genhtml_branch_coverage" };

const MARKER_KEYS = Object.fromEntries(MARKER_NAMES.map((name) => [name, `lcov_${name.toLowerCase()}=`]));

export type Setting =
  | MarkerName
  | keyof (typeof COMMON & typeof CAPTURE & typeof LCOV & typeof GENHTML & typeof KEYS & typeof GENHTML_KEYS);

export interface Tool extends Described {
  flags: FlagTable<Setting>[];
  keys: FlagTable<Setting>[];
  overridingKeys?: FlagTable<Setting>;
}

export const TOOLS = {
  lcov: {
    name: "lcov",
    usage: "OPERATION [OPTIONS]",
    examples: [
      "--capture --directory build --output-file run.info",
      "--remove run.info '/usr/*' -o own.info",
    ],
    flags: [LCOV, CAPTURE, COMMON],
    keys: [KEYS, MARKER_KEYS],
  },
  geninfo: {
    name: "geninfo",
    usage: "[OPTIONS] FOLDER|FILE...",
    examples: ["build --no-external --base-directory . -o run.info"],
    flags: [GENINFO, CAPTURE, COMMON],
    keys: [KEYS, MARKER_KEYS],
  },
  genhtml: {
    name: "genhtml",
    usage: "[OPTIONS] TRACEFILE...",
    examples: ["run.info --branch-coverage --output-directory pages"],
    flags: [GENHTML, COMMON],
    keys: [KEYS, MARKER_KEYS, GENHTML_KEYS],
    overridingKeys: GENHTML_OVERRIDES,
  },
} satisfies Record<string, Tool>;

/** The values of `--filter`. Any other would change the figures in a way that tsgcov does not. */
export const FILTERS = {
  byDefault: ["branch", "exception", "orphan", "function"],
  markers: ["region", "branch_region"],
  missingSources: "missing",
};
