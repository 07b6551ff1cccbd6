/** The flags and lcovrc keys of lcov 1.16 and 2.5 together. See common/flags.ts for the notation. */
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
  demangle: "demangle-cpp=.*(c\\+\\+|cxx)filt[-.\\w]*",
  leastLines: "fail-under-lines=",
  leastBranches: "fail-under-branches=",
  cosmetic: `verbose|v checksum no-checksum debug tempdir= toolname= comment= preserve sort-input memory= parallel|j=\\d+
    expect-message-count= history-script= context-script= version-script=`,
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
  // A capture always follows links to objects.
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

/** The keys for every tool. */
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
  noExceptions: "no_exception_branch|geninfo_no_exception_branch",
  lookahead: "filter_lookahead=",
  bitwiseConditions: "filter_bitwise_conditional",
  demangle: "demangle_cpp",
  tracefilePattern: "info_file_pattern=",
  follow: "geninfo_follow_symlinks|lcov_follow",
  resolvesLinks: "geninfo_follow_file_links",
  quiet: "lcov_quiet",
  cosmetic: `checksum geninfo_checksum check_data_consistency check_existence_before_callback compute_file_version
    context_script version_script criteria_callback_data criteria_callback_levels derive_function_end_line
    derive_function_end_line_all_files excessive_count_threshold expected_message_count max_message_count
    warn_once_per_file parallel memory memory_percentage max_fork_fails max_tasks_per_core fork_fail_timeout
    sort_input lcov_filter_parallel lcov_filter_chunk_size lcov_tmp_dir lcov_json_module lcov_gcov_dir
    lcov_insmod_tool lcov_modprobe_tool lcov_rmmod_tool geninfo_gcov_tool geninfo_gcov_all_blocks geninfo_compat
    geninfo_compat_libtool geninfo_auto_base geninfo_intermediate geninfo_chunk_size geninfo_interval_update
    filter_blank_aggressive trivial_function_threshold rtl_file_extensions perl_file_extensions
    python_file_extensions java_file_extensions`,
  // lcov 2 recommends this in a warning. It zeroes lines that ran but hold a block of the compiler's that did not.
  lacking: `geninfo_unexecuted_blocks geninfo_adjust_testname ignore_unreachable_flag c_file_extensions split_char
    retain_unreachable_coverpoints_if_executed= treat_warning_as_error message_log profile`,
  refused: "criteria_script resolve_script unreachable_script",
};

const GENHTML_KEYS = {
  header: "genhtml_header=",
  precision: "genhtml_precision=",
  mediumLimit: "genhtml_med_limit|genhtml_line_med_limit=",
  highLimit: "genhtml_hi_limit|genhtml_line_hi_limit=",
  cosmetic: `genhtml_css_file genhtml_footer genhtml_line_field_width genhtml_branch_field_width
    genhtml_mcdc_field_width genhtml_owner_field_width genhtml_age_field_width genhtml_overview_width
    genhtml_nav_resolution genhtml_nav_offset genhtml_keep_descriptions genhtml_no_prefix genhtml_num_spaces
    genhtml_frames genhtml_legend genhtml_highlight genhtml_html_prolog genhtml_html_epilog genhtml_sort
    genhtml_charset genhtml_desc_html genhtml_missed genhtml_dark_mode genhtml_hierarchical genhtml_flat_view
    genhtml_show_navigation genhtml_show_noncode_owners genhtml_show_function_proportion genhtml_annotate_tooltip
    genhtml_date_bins genhtml_date_labels genhtml_synthesize_missing genhtml_demangle_cpp genhtml_demangle_cpp_tool
    genhtml_demangle_cpp_params genhtml_function_hi_limit genhtml_function_med_limit genhtml_branch_hi_limit
    genhtml_branch_med_limit genhtml_mcdc_hi_limit genhtml_mcdc_med_limit merge_function_aliases
    suppress_function_aliases simplify_function num_context_lines truncate_owner_table owner_table_entries
    compact_summary_tables scope_regexp`,
  lacking:
    "genhtml_no_source genhtml_html_gzip genhtml_html_extension genhtml_annotate_script genhtml_show_owner_table",
  refused: "genhtml_criteria_script select_script",
};

/** For genhtml these come before the keys that all the tools read, wherever they stand in the file. */
const GENHTML_OVERRIDES = { functions: "genhtml_function_coverage", branches: "genhtml_branch_coverage" };

const MARKER_KEYS = Object.fromEntries(MARKER_NAMES.map((name) => [name, `lcov_${name.toLowerCase()}=`]));

/** One file serves all the tools, so each knows the keys of the others. */
export const ALL_KEYS = [KEYS, MARKER_KEYS, GENHTML_KEYS, GENHTML_OVERRIDES];

export type LcovSetting =
  | MarkerName
  | keyof (typeof COMMON & typeof CAPTURE & typeof LCOV & typeof GENHTML & typeof KEYS & typeof GENHTML_KEYS);

export interface Tool extends Described {
  flags: FlagTable<LcovSetting>[];
  keys: FlagTable<LcovSetting>[];
  overridingKeys?: FlagTable<LcovSetting>;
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

/**
 * The values of `--filter`. `function` is always on. Any other would change the figures in a way that tsgcov does not.
 */
export const FILTERS = {
  markers: ["region", "branch_region"],
  others: ["branch", "exception", "orphan", "missing"],
};
