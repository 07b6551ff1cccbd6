import { FileError } from "../io/errors.js";
import { FormatError } from "../wire/error.js";
import { NEWEST_MAJOR } from "../wire/version.js";

/** A fault makes coverage wrong or incomplete. The other kinds only help to explain it. */
export const FINDING_KINDS = {
  unreadable: { fault: true, title: "Cannot be read", advice: "Check the permissions." },
  damaged: {
    fault: true,
    title: "Damaged",
    advice: "Rebuild for new notes; for new counts, delete them and run the program again.",
  },
  "no-notes": {
    fault: true,
    title: "Counts without notes",
    advice: "Also name the folder that holds the .gcno files.",
  },
  "ambiguous-notes": {
    fault: true,
    title: "Counts that fit several notes files",
    advice: "Name only the build that they belong to.",
  },
  stale: { fault: true, title: "Stale counts", advice: 'Run "tsgcov reset", then the program again.' },
  flow: {
    fault: true,
    title: "Flow that does not add up",
    advice:
      "If threads share the code, build with -fprofile-update=atomic. A child of fork, or a signal handler, can do this too.",
  },
  "source-newer": {
    fault: true,
    title: "Sources newer than their notes",
    advice: "Counts may be shown on the wrong lines. Rebuild, and run the program again.",
  },
  "graph-differs": {
    fault: false,
    title: "Functions whose graph differs between objects",
    advice: "Other flags or macros do this. A report sums their lines, and keeps unlike branches apart.",
  },
  "source-missing": {
    fault: false,
    title: "Sources not found",
    advice: "If they are elsewhere, give --root DIR.",
  },
  "newer-version": {
    fault: false,
    title: `From a newer GCC, read as GCC ${NEWEST_MAJOR}`,
    advice: "If the figures look wrong, upgrade tsgcov.",
  },
} satisfies Record<string, { fault: boolean; title: string; advice: string }>;

export type FindingKind = keyof typeof FINDING_KINDS;

export interface Finding {
  kind: FindingKind;
  file: string;
  message: string;
  /** For damage: where it is, in bytes. */
  offset?: number;
  /** The assembler names of the functions concerned. */
  functions?: string[];
  /** For stale counts: what became of the functions since they were counted. */
  changes?: Changes;
  /** The notes files concerned, where `file` is a source. */
  objects?: string[];
}

export interface Changes {
  moved: string[];
  changedShape: string[];
  added: string[];
  /** Only a number: their names were in the old notes. */
  removed: number;
}

export function isFault({ kind }: Finding): boolean {
  return FINDING_KINDS[kind].fault;
}

/** The finding that an error from reading a file stands for. Any other error is thrown on. */
export function findingOf(error: unknown): Finding {
  if (error instanceof FileError) return { kind: "unreadable", file: error.file, message: error.reason };
  if (!(error instanceof FormatError)) throw error;
  const { file, offset } = error;
  return { kind: "damaged", file, message: error.message.slice(file.length + 2), offset };
}

const NAMES_SHOWN = 8;

/** A list for a message. The finding's other fields hold all of it. */
export function someOf(names: readonly string[]): string {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
