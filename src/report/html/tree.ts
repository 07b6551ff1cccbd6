import { basename } from "../../io/paths.js";
import istanbulCoverage from "istanbul-lib-coverage";
import istanbulReport, { type ReportNode } from "istanbul-lib-report";
import { compareText } from "../../base/lists.js";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import { METRICS, type Totals, totalsOf } from "../../coverage/totals.js";
import { pageName, TOP_PAGE } from "./names.js";

interface EntryBase {
  /** As its folder lists it. A folder that holds only a folder is joined to it, as "include/net". */
  name: string;
  /** From the top folder; empty for that folder itself. */
  path: string;
  page: string;
  parent: FolderEntry | undefined;
  totals: Totals;
  /** The same in the baseline, where there is one. */
  before: Totals | undefined;
}

export interface FileEntry extends EntryBase {
  file: FileCoverage;
}

export interface FolderEntry extends EntryBase {
  /** Folders first. */
  children: Entry[];
}

export type Entry = FileEntry | FolderEntry;

export function isFolder(entry: Entry): entry is FolderEntry {
  return "children" in entry;
}

/** An entry and all that lies below it. */
export function entriesOf(entry: Entry): Entry[] {
  return isFolder(entry) ? [entry, ...entry.children.flatMap(entriesOf)] : [entry];
}

/** The files at any depth, sorted by path. */
export function filesOf(folder: FolderEntry): FileEntry[] {
  const files = entriesOf(folder).filter((entry): entry is FileEntry => !isFolder(entry));
  return files.sort((a, b) => compareText(a.path, b.path));
}

/** istanbul's tree of the files, with our totals, as its summaries have no conditions or paths. */
export function buildTree(coverage: Coverage, baseline: Coverage | undefined): FolderEntry {
  // istanbul cannot place an empty path.
  const files = new Map(coverage.files.map((file) => [file.path || ".", file]));
  const coverageMap = istanbulCoverage.createCoverageMap();
  for (const path of files.keys()) coverageMap.addFileCoverage(path);
  const root = istanbulReport.createContext({ coverageMap }).getTree("nested").getRoot() as ReportNode;
  const shared = sharedFolder(root);
  const earlier = baseline && totalsByPath(baseline);

  const entryOf = (node: ReportNode, parent: FolderEntry | undefined): Entry => {
    const path = node.getQualifiedName();
    const whole = segments(`${shared}/${path}`).join("/");
    // The top page shows the figures of the whole report, whichever folder it starts from.
    const before = earlier && (earlier.get(parent ? whole : "") ?? totalsOf([]));
    const place = { name: node.getRelativeName(), path, parent, before };
    if (!node.isSummary()) {
      const file = files.get(node.getFileCoverage().path)!;
      return { ...place, page: pageName("file", file.path), totals: totalsOf([file]), file };
    }
    const page = parent ? pageName("folder", whole) : TOP_PAGE;
    const folder: FolderEntry = { ...place, page, totals: totalsOf([]), children: [] };
    folder.children = node.getChildren().map((child) => entryOf(child as ReportNode, folder));
    folder.children.sort((a, b) => Number(isFolder(b)) - Number(isFolder(a)));
    for (const child of folder.children) addTotals(folder.totals, child.totals);
    return folder;
  };

  const top = entryOf(root, undefined) as FolderEntry;
  const project = basename(coverage.root);
  top.name = project && !shared ? project : `${project}/${shared}`;
  return top;
}

function segments(path: string): string[] {
  return path.split("/").filter(Boolean);
}

/** The folder that holds every file, which istanbul takes off the front of their names. */
function sharedFolder(root: ReportNode): string {
  let node = root;
  while (node?.isSummary()) node = node.getChildren()[0] as ReportNode;
  if (!node) return "";
  return segments(node.getFileCoverage().path).slice(0, -segments(node.getQualifiedName()).length).join("/");
}

/** The totals of each file and of each folder above one. */
function totalsByPath({ files }: Coverage): Map<string, Totals> {
  const byPath = new Map<string, Totals>();
  for (const file of files) {
    const totals = totalsOf([file]);
    const parts = segments(file.path);
    for (let depth = 0; depth <= parts.length; depth++) {
      const path = parts.slice(0, depth).join("/");
      byPath.set(path, addTotals(byPath.get(path) ?? totalsOf([]), totals));
    }
  }
  return byPath;
}

function addTotals(sum: Totals, more: Totals): Totals {
  for (const metric of METRICS) {
    sum[metric].covered += more[metric].covered;
    sum[metric].total += more[metric].total;
  }
  return sum;
}
