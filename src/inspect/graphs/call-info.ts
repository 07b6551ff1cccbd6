import { FormatError } from "../../base/error.js";
import { append } from "../../base/lists.js";
import { orProblem, type Problem } from "../../build/problem.js";
import { isFile, readBytes } from "../../io/read.js";
import { decodeWithPaths } from "../../io/text.js";

/** What `-fcallgraph-info` says of one object. */
export interface CallInfo {
  /** By caller, each one's calls in the order of its code. */
  calls: Map<string, CallSite[]>;
  /** The functions that it defines for other objects to call. Inline and weak ones are not among them. */
  exported: Set<string>;
  /** Other names for a function, from GCC 13 on. */
  aliases: Map<string, string>;
}

export interface CallSite {
  callee: string;
  /** As the compiler was given it. Empty for a call with no place in the source. */
  file: string;
  line: number;
}

// The format is VCG, an item to a line. GCC escapes nothing, so a string ends only at the next known key.
const NODE = /^node:\s*\{\s*title:\s*"(.*?)"\s+label:\s*".*"\s*(?:shape\s*:\s*(\w+)\s*)?\}$/;
const EDGE = /^edge:\s*\{\s*sourcename:\s*"(.*?)"\s+targetname:\s*"(.*?)"\s*(?:label:\s*"(.*)"\s*)?\}$/;

/** Reads the `.ci` file beside each notes file, where there is one. Those that are unusable are added to `problems`. */
export function readCallInfos(objects: readonly string[], problems: Problem[]): Map<string, CallInfo> {
  const infos = new Map<string, CallInfo>();
  for (const notes of objects) {
    const path = notes.replace(/\.gcno$/i, ".ci");
    const info =
      isFile(path) && orProblem(problems, () => parseCallInfo(decodeWithPaths(readBytes(path)), path));
    if (info) infos.set(notes, info);
  }
  return infos;
}

/** Reads the text of a `.ci` file, or throws a `FormatError`. */
export function parseCallInfo(text: string, file: string): CallInfo {
  const lines = text.split("\n").map((line) => line.trim());
  const first = lines.findIndex(Boolean);
  const last = lines.findLastIndex(Boolean);
  if (!/^graph:\s*\{/.test(lines[first] ?? ""))
    throw new FormatError(file, "not a call graph from -fcallgraph-info");
  if (lines[last] !== "}") throw new FormatError(file, "cut short: the graph has no closing brace");
  const info: CallInfo = { calls: new Map(), exported: new Set(), aliases: new Map() };
  const aliases = new Set<string>();
  for (let i = first + 1; i < last; i++) {
    const node = NODE.exec(lines[i]);
    const edge = node ? null : EDGE.exec(lines[i]);
    if (node) {
      const [, title, shape] = node;
      if (shape === "triangle") aliases.add(symbolOf(title));
      // An ellipse is a function that is only called here.
      if (shape !== "ellipse" && !title.includes(":")) info.exported.add(symbolOf(title));
    } else if (edge) {
      const [caller, callee] = [symbolOf(edge[1]), symbolOf(edge[2])];
      const [, source = "", line = 0] = /^(.*):(\d+):\d+$/.exec(edge[3] ?? "") ?? [];
      if (aliases.has(caller)) info.aliases.set(caller, callee);
      else append(info.calls, caller, { callee, file: source, line: Number(line) });
    } else if (lines[i]) throw new FormatError(file, `line ${i + 1} is neither a node nor an edge`);
  }
  return info;
}

/** The title of a static, inline or weak function starts with its source and a colon. */
function symbolOf(title: string): string {
  return title.slice(title.lastIndexOf(":") + 1).replace(/^\*/, "");
}
