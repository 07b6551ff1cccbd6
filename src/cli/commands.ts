import type { CommandModule } from "./command.js";

/** Each command is loaded only when it is run. */
export const COMMANDS: Record<string, { summary: string; load: () => Promise<CommandModule> }> = {
  // Reports

  // gcov

  // Binary files

  // Graphs

  // Services
};
