import type { FrontEnd } from "../front-ends/common/host.js";
import type { CommandModule } from "./command.js";

/** Each command is loaded only when it is run. */
export const COMMANDS: Record<string, { summary: string; load: () => Promise<CommandModule> }> = {
  // Reports
  report: { summary: "Write coverage reports from a build", load: () => import("./commands/report.js") },

  // Tests
  run: { summary: "Run a build's tests, and record what each ran", load: () => import("./commands/run.js") },
  tests: {
    summary: "Name the tests that ran a line, or that a change needs",
    load: () => import("./commands/tests.js"),
  },

  // gcov
  gcov: {
    summary: "Write .gcov files as the gcov of any GCC would",
    load: () => import("./commands/gcov.js"),
  },

  // lcov and gcovr
  shims: {
    summary: "Write launchers, so that scripts for lcov and gcovr run tsgcov",
    load: () => import("./commands/shims.js"),
  },
  lcov: {
    summary: "Take lcov's command line",
    load: async () => frontEndCommand((await import("../front-ends/lcov/lcov.js")).lcov),
  },
  geninfo: {
    summary: "Take geninfo's command line",
    load: async () => frontEndCommand((await import("../front-ends/lcov/geninfo.js")).geninfo),
  },
  genhtml: {
    summary: "Take genhtml's command line",
    load: async () => frontEndCommand((await import("../front-ends/lcov/genhtml.js")).genhtml),
  },
  gcovr: {
    summary: "Take gcovr's command line",
    load: async () => frontEndCommand((await import("../front-ends/gcovr/gcovr.js")).gcovr),
  },

  // Binary files
  check: { summary: "Find out why coverage is wrong", load: () => import("./commands/check.js") },
  merge: { summary: "Add counts files, or folders of them", load: () => import("./commands/merge.js") },
  "merge-stream": {
    summary: "Add the counts in a device's log to the counts files",
    load: () => import("./commands/merge-stream.js"),
  },
  rewrite: { summary: "Scale or normalize counts", load: () => import("./commands/rewrite.js") },
  overlap: { summary: "Measure how alike two profiles are", load: () => import("./commands/overlap.js") },
  reset: { summary: "Delete counts files and test records", load: () => import("./commands/reset.js") },
  dump: {
    summary: "Print the records of notes and counts files, as text or JSON",
    load: () => import("./commands/dump.js"),
  },
  assemble: {
    summary: "Turn the JSON of dump back into a notes or counts file",
    load: () => import("./commands/assemble.js"),
  },

  // Graphs
  graph: {
    summary: "Draw control flow and calls with their counts",
    load: () => import("./commands/graph.js"),
  },
  loops: { summary: "List loops, hottest first", load: () => import("./commands/loops.js") },

  // Services
  upload: { summary: "Send a report to Coveralls or Codecov", load: () => import("./commands/upload.js") },
};

async function frontEndCommand(frontEnd: FrontEnd): Promise<CommandModule> {
  const { runFrontEnd } = await import("./front-end.js");
  return { run: (args) => runFrontEnd(frontEnd, args) };
}
