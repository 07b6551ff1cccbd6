import type { Coverage, FileCoverage } from "../coverage/model.js";

export const API_VERSION = 1;

/** The default export of a plugin module. */
export interface Plugin {
  name: string;
  apiVersion: typeof API_VERSION;
  /** `args` holds each `--plugin-arg NAME.KEY=VALUE` of this plugin's name. */
  setup(host: PluginHost, args: Record<string, string>): void | Promise<void>;
}

export interface PluginHost {
  on<E extends keyof PluginEvents>(event: E, handler: (data: PluginEvents[E]) => void | Promise<void>): void;
  /** Adds a name for `--format`. Call it during `setup`. */
  addFormat(name: string, format: PluginFormat): void;
  warn(message: string): void;
  /** Fails a gate: the reports are still written, and the exit code is 1. */
  fail(message: string): void;
}

/** For each source in turn: its comments, then its `file`. Then `finish`, before any report is written. */
export interface PluginEvents {
  comment: {
    /** The source's path in the report. */
    file: string;
    /** Where the comment starts, each from 1. */
    line: number;
    column: number;
    /** With its delimiters. */
    text: string;
  };
  file: {
    file: Readonly<FileCoverage>;
    excludeLines(first: number, last?: number): void;
    excludeBranches(first: number, last?: number): void;
    /** By its assembler name; its lines go with it. */
    excludeFunction(name: string): void;
    excludeFile(): void;
  };
  finish: { coverage: Readonly<Coverage> };
}

export interface PluginFormat {
  /** Its name in the output folder. Without one, it goes to standard output. */
  fileName?: string;
  render(report: { coverage: Readonly<Coverage> }): string | Uint8Array | Promise<string | Uint8Array>;
}
