import type { CommandModule } from "./command.js";

/** Each command is loaded only when it is run. */
export const COMMANDS: Record<string, { summary: string; load: () => Promise<CommandModule> }> = {
  // Reports
  report: { summary: "Write coverage reports from a build", load: () => import("./commands/report.js") },

  // gcov
  gcov: {
    summary: "Write .gcov files as the gcov of any GCC would",
    load: () => import("./commands/gcov.js"),
  },

  // Binary files

  // Graphs

  // Services
};
