// Finds the folder that each report's relative paths start from. A source is known by its place in the repository:
// shards from several checkouts are one project, and two projects of one repository stay two.
import { cached } from "../base/lists.js";
import { repositoryOf } from "../build/build-system.js";
import { FileFinder } from "../build/file-finder.js";
import { digestOf } from "../coverage/digest.js";
import { withSlashes } from "../io/foreign-paths.js";
import { ancestorsOf, currentFolder, isAbsolute, isWithin, relative, resolve } from "../io/paths.js";
import { readSourceBytes } from "../io/text.js";

/** What a report says of where its relative paths start. */
export interface Roots {
  /** Absolute, and perhaps another machine's. */
  root?: string;
  /** The way there from the top of the repository. */
  rootInRepository?: string;
}

/** All that tells where the relative paths of a report start. */
export interface ReportOrigin extends Roots {
  /** The folder that the report itself is in. */
  folder: string;
  /** Its first relative paths. */
  sample: string[];
}

/** Where a folder of another machine may be under `top`: all of its path, then less and less of its end. */
export function tailsUnder(top: string, folder: string): string[] {
  const parts = withSlashes(folder, true)
    .split("/")
    .filter((part) => part !== "" && part !== ".." && !part.endsWith(":"));
  return parts.slice(-MOST_PARTS).map((_, i, last) => resolve(top, last.slice(i).join("/")));
}

const MOST_PARTS = 16;

export class Bases {
  /** The folders that were chosen so far. */
  readonly chosen = new Set<string>();
  private readonly finder = new FileFinder();
  private readonly known = new Map<string, string>();
  /** The top of the first report's repository, which need not be on this machine. */
  private top: string | undefined;

  /** `named` is the root that the user named, or that of a build. */
  constructor(private readonly named: string | undefined) {}

  /**
   * The folder under which most of a report's sources are found. For one with no relative paths, any folder will do.
   */
  of(origin: ReportOrigin): string | undefined {
    if (origin.sample.length === 0) return this.preferred;
    const base = cached(this.known, JSON.stringify(origin), () => this.search(origin));
    this.chosen.add(base);
    return base;
  }

  private get preferred(): string | undefined {
    return this.named ?? [...this.chosen].at(0);
  }

  private search(origin: ReportOrigin): string {
    const { finder, named, preferred } = this;
    const { folder, sample } = origin;
    const holds = (base: string): boolean => sample.some((path) => finder.find(resolve(base, path)));
    const root = origin.root !== undefined && isAbsolute(origin.root) ? resolve(origin.root) : undefined;
    /** Whether the root that the report names is a folder of this machine, with the report's sources. */
    const isHere = root !== undefined && holds(root);
    const rootRepository = isHere ? repositoryOf(root) : undefined;
    /** The way from the top of the report's repository to its root. */
    const place = origin.rootInRepository ?? (rootRepository && relative(rootRepository, root!));
    const here = preferred ?? currentFolder();
    /** The repository that the user works in, or else keeps the report in. */
    const home = repositoryOf(here) ?? (preferred === undefined ? repositoryOf(folder) : undefined);
    const tops = [home ?? [], here, currentFolder(), repositoryOf(folder) ?? folder].flat();
    // Of folders that hold as many of the sources, the first wins. docs/joining.md gives the order.
    const candidates = [
      place === undefined ? [] : tops.map((top) => resolve(top, place)),
      origin.root === undefined || isHere ? [] : tops.flatMap((top) => tailsUnder(top, origin.root!)),
      // lcov names no root. A project's report mostly lies in that project.
      origin.root === undefined && home ? ancestorsOf(folder).filter((each) => isWithin(each, home)) : [],
      [preferred ?? [], isHere ? root : [], currentFolder(), home ?? [], ...ancestorsOf(folder)].flat(),
    ].flat();
    const isEligible = (base: string): boolean => {
      if (named !== undefined && holds(named)) return isWithin(base, home ?? named);
      // Another checkout stands for the report's own only if it has the same text.
      return !isHere || base === root || haveSameText(base, root, sample);
    };
    const found = finder.likeliestBases(sample, [...new Set(candidates)].filter(isEligible)).at(0);
    // Without the sources, reports still keep their places relative to the first one's.
    const unfound = place !== undefined && this.top !== undefined ? resolve(this.top, place) : preferred;
    const base = found ?? unfound ?? root ?? currentFolder();
    if (place !== undefined) this.top ??= ancestorsOf(base).find((top) => resolve(top, place) === base);
    return base;
  }
}

function haveSameText(one: string, other: string, paths: readonly string[]): boolean {
  return paths.every((path) => {
    const [a, b] = [one, other].map((base) => readSourceBytes(base, path));
    return !a || !b || a.equals(b) || digestOf(a) === digestOf(b);
  });
}
