/** The flags of gcovr 5.2 and 8.7 together. See common/flags.ts for the notation. */

export const FLAGS = {
  help: "help|h",
  version: "version",
  config: "config=",
  root: "root|r=",
  objectFolder: "object-directory|gcov-object-directory=",
  tracefile: "add-tracefile|json-add-tracefile|a= cobertura-add-tracefile=",
  delete: "delete|delete-input-files|gcov-delete|d",
  ignoreErrors: "gcov-ignore-errors=all|source_not_found|output_error|no_working_dir_found",

  filter: "filter|f=",
  exclude: "exclude|e=",
  excludeFolder: "exclude-directory|exclude-directories|gcov-exclude-directory|gcov-exclude-directories=",
  excludeLines: "exclude-lines-by-pattern=",
  excludeBranches: "exclude-branches-by-pattern=",
  excludeFunction: "exclude-function=",
  excludeNoncode: "exclude-noncode-lines !no-exclude-noncode-lines",
  noMarkers: "no-markers",
  markerPrefix: "exclude-pattern-prefix=",

  leastLines: "fail-under-line=",
  leastBranches: "fail-under-branch=",
  leastConditions: "fail-under-condition|fail-under-condition-or-decision=",
  leastFunctions: "fail-under-function=",

  output: "output|o=",
  txt: "txt=?",
  summary: "print-summary|txt-summary|s",
  html: "html=?",
  htmlDetails: "html-details=?",
  htmlNested: "html-nested=?",
  htmlSingle: "html-single-page=static|js-enabled",
  cobertura: "cobertura|xml|x=?",
  coberturaPretty: "cobertura-pretty|xml-pretty",
  sonarqube: "sonarqube=?",
  sonarqubePretty: "sonarqube-pretty",
  json: "json=?",
  jsonPretty: "json-pretty",
  jsonSummary: "json-summary=?",
  jsonSummaryPretty: "json-summary-pretty",
  coveralls: "coveralls=?",
  coverallsPretty: "coveralls-pretty",
  csv: "csv=?",
  lcov: "lcov=?",
  markdown: "markdown=?",
  markdownSummary: "markdown-summary=?",

  metric: "txt-metric=",
  branchMetric: "branches|txt-branches|b",
  listCovered: "txt-report-covered",
  sort: "sort=",
  sortByNumber: "sort-uncovered|u",
  sortByPercent: "sort-percentage|p",
  sortByBranches: "sort-branches",
  sortReverse: "sort-reverse",
  jsonBase: "json-base=",
  sonarqubeMetric: "sonarqube-metric=",
  sourceEncoding: "source-encoding=",
  htmlTitle: "html-title=",
  markdownTitle: "markdown-title=",
  mediumLimit: "medium-threshold|html-medium-threshold= medium-threshold-line|html-medium-threshold-line=",
  highLimit: "high-threshold|html-high-threshold= high-threshold-line|html-high-threshold-line=",

  byDefault: "exclude-throw-branches exclude-unreachable-branches",
  cosmetic: `verbose|v no-color force-color j=-?\\d+ gcov-executable= keep|gcov-keep|keep-intermediate-files|k
    gcov-ignore-parse-errors=all|\\w+_hits\\.\\w+ gcov-suspicious-hits-threshold= gcov-allowed-working-directory-root=
    merge-lines merge-mode-functions= merge-mode-conditions= include-internal-functions
    warn-excluded-lines-with-hits timestamp= trace-include= trace-exclude= json-trace-data-source
    medium-threshold-branch|html-medium-threshold-branch= high-threshold-branch|html-high-threshold-branch=
    html-theme= html-css= html-template-dir= html-tab-size= html-encoding= html-absolute-paths html-block-ids
    html-static-report html-self-contained no-html-self-contained
    html-syntax-highlighting|html-details-syntax-highlighting
    no-html-syntax-highlighting|no-html-details-syntax-highlighting
    lcov-comment= lcov-test-name= lcov-format-version= lcov-format-1.x markdown-theme= markdown-heading-level=
    markdown-file-link= clover-project= jacoco-report-name=`,
  lacking: "decisions calls",
  refused: `fail-under-decision= exclude-function-lines include|i= gcov-filter= gcov-exclude= json-compare
    gcov-use-existing-files|use-gcov-files|g llvm-profdata-executable= llvm-cov-binary= clover=? clover-pretty
    jacoco=? jacoco-pretty`,
};

/** Every long flag is a key of the config files too. These keys have no flag of their name. */
export const KEYS = {
  searchPath: "search-path=",
  delete: "delete-gcov-files",
  metric: "txt-metrics=",
  branchMetric: "txt-branch",
  listCovered: "txt-covered",
  sortReverse: "sort_reverse",
  cosmetic: "gcov-parallel=? keep-gcov-files lcov_format_version=",
};

export type GcovrSetting = keyof (typeof FLAGS & typeof KEYS);
