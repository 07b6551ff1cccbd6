import { existingPath } from "./walk.js";

/** The words that start this tsgcov again: Node and the package's script, or the one executable alone. */
export function ownCommand(): string[] {
  // npm starts the script through a link. In the executable, this word is not a script on the disk.
  const script = existingPath(process.argv[1] ?? "");
  return script?.endsWith(".js") ? [process.execPath, script] : [process.execPath];
}
