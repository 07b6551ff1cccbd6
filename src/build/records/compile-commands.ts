// compile_commands.json, which CMake, Meson and Bear write: https://clang.llvm.org/docs/JSONCompilationDatabase.html
import { join } from "../../io/paths.js";
import { readRecord } from "../build-system.js";
import type { Move } from "../recorded.js";
import { type CompileCommand, recordedPath, wordsOf } from "./command.js";

interface DatabaseEntry {
  directory: string;
  file: string;
  command?: string;
  arguments?: string[];
}

export const COMPILE_COMMANDS = "compile_commands.json";

/** The commands of the database in a folder; undefined where there is none, or it cannot be read. */
export function readCompileCommands(folder: string, move?: Move): CompileCommand[] | undefined {
  return entriesIn(join(folder, COMPILE_COMMANDS))?.map((entry) => {
    const directory = recordedPath(entry.directory, folder, move);
    const words = (): string[] | undefined => entry.arguments ?? wordsOf(entry.command!);
    // The field `output` is optional, and CMake starts it from another folder than the format says.
    const output = entry.arguments ? outputOf(entry.arguments) : outputIn(entry.command!);
    return {
      object: output && recordedPath(output, directory, move),
      source: recordedPath(entry.file, directory, move),
      folder: directory,
      words,
      move,
    };
  });
}

function entriesIn(path: string): DatabaseEntry[] | undefined {
  const text = readRecord(path);
  if (text === undefined) return undefined;
  try {
    const entries: unknown = JSON.parse(text);
    return Array.isArray(entries) && entries.every(isEntry) ? entries : undefined;
  } catch {
    return undefined;
  }
}

function isEntry(value: unknown): value is DatabaseEntry {
  const { directory, file, command, arguments: words } = (value ?? {}) as Record<string, unknown>;
  const isText = (field: unknown): boolean => typeof field === "string";
  const hasCommand = words === undefined ? isText(command) : Array.isArray(words) && words.every(isText);
  return isText(directory) && isText(file) && hasCommand;
}

function outputOf(words: readonly string[]): string | undefined {
  const at = words.lastIndexOf("-o");
  return at >= 0 && words.includes("-c") ? words[at + 1] : undefined;
}

/** Only the end of the command is split into words, which for a large build is far quicker. */
function outputIn(command: string): string | undefined {
  const at = command.lastIndexOf(" -o ");
  return at >= 0 && / -c( |$)/.test(command) ? wordsOf(command.slice(at))?.[1] : undefined;
}
