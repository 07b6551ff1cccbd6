// Adds to each loop of a coverage build what GCC's vectorizer made of it in an optimized build.
import { append, cached } from "../../base/lists.js";
import type { Problem } from "../../build/problem.js";
import { projectBytes } from "../../build/project-text.js";
import { resolve } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { decodeText, readTextIfThere } from "../../io/text.js";
import type { BuiltFunction } from "../graphs/functions.js";
import type { LoadedBuild } from "../graphs/load.js";
import { type ListedDependence, type ListedLoop, listLoops, type LoopLines } from "../graphs/loop-list.js";
import { type RemarkedSource, type RecordsFile, recordsUnder, sourceFinder } from "./load.js";
import { LoopIndex } from "./place.js";
import { accessAt } from "./quote.js";
import type { Location, MessagePiece } from "./records.js";
import type { LoopVerdict } from "./verdict.js";

/** Where the files' times show no edit, records with fewer loops than this are believed, wherever they place them. */
const FEW_LOOPS = 4;

/** One copy of a loop, with its places turned into text. */
interface Copy {
  vectorized: boolean;
  dependences: ListedDependence[];
  reason: string | undefined;
}

/** As `listLoops`, with the records under `folder`. It adds to the build's problems, and throws a `TsgcovError`. */
export async function listLoopsWithRemarks(
  chosen: readonly BuiltFunction[],
  build: LoadedBuild,
  folder: string,
): Promise<ListedLoop[]> {
  // Whether records are of this revision is judged by all loops of the build, also those that were not asked for.
  const lines: LoopLines = new Map();
  const loops = await listLoops(chosen, lines);
  const isChosen = new Set(chosen);
  const others = await listLoops(
    build.functions.filter((fn) => !isChosen.has(fn)),
    lines,
  );
  const joiner = new Joiner([loops, others], lines, build);
  for await (const records of recordsUnder(folder)) {
    if (records instanceof Error)
      build.problems.push({ kind: "damaged-remarks", file: records.file, detail: records.reason });
    else build.problems.push(...joiner.add(records));
  }
  for (const loop of loops)
    Object.assign(loop, summed(joiner.direct.get(loop) ?? joiner.throughCalls.get(loop) ?? []));
  return loops;
}

/** A loop counts as vectorized if any copy is, as in `-fopt-info-vec`. */
function summed(copies: readonly Copy[]): Partial<ListedLoop> {
  const vectorized = copies.filter((copy) => copy.vectorized).length;
  const distinct = new Map(
    copies.flatMap(({ dependences }) => dependences).map((each) => [JSON.stringify(each), each]),
  );
  // GCC tries several widths of vector, and may name one dependence again with fewer of its accesses. That repeat goes.
  const isRepeat = ({ kind, distance, references }: ListedDependence): boolean =>
    [...distinct.values()].some(
      (other) =>
        other.kind === kind &&
        other.distance === distance &&
        other.references.length > references.length &&
        references.every((reference) => JSON.stringify(other.references).includes(JSON.stringify(reference))),
    );
  return {
    vectorized: copies.length === 0 ? null : vectorized > 0,
    copies: { vectorized, total: copies.length },
    dependences: [...distinct.values()].filter((each) => !isRepeat(each)),
    reasons: [...new Set(copies.flatMap(({ reason }) => reason ?? []))],
  };
}

/** Gathers, for each loop of the coverage build, the copies of it that the records tell of. */
class Joiner {
  /** The copies that GCC placed in the loop itself. */
  readonly direct = new Map<ListedLoop, Copy[]>();
  /** A loop whose test is a call may be placed in the function that it calls, such as an iterator's `!=`. */
  readonly throughCalls = new Map<ListedLoop, Copy[]>();
  private readonly index: LoopIndex;
  private readonly find: ReturnType<typeof sourceFinder>;
  private readonly texts = new Map<string, string[] | undefined>();
  private readonly builtAt = new Map<string, number>();

  constructor(
    lists: readonly ListedLoop[][],
    lines: LoopLines,
    private readonly build: LoadedBuild,
  ) {
    this.index = new LoopIndex(lists, lines);
    this.find = sourceFinder(build.root, new Set(lists.flat().map(({ file }) => file)));
    for (const { file, objects } of build.functions)
      cached(this.builtAt, file, () => statOf(objects[0])?.mtimeMs ?? 0);
  }

  /** Gives a problem for each source of which the records have another revision. */
  add(records: RecordsFile): Problem[] {
    const bySource = new Map<RemarkedSource, LoopVerdict[]>();
    for (const verdict of records.verdicts) {
      const source = this.find(verdict.location.file, records.path);
      if (source) append(bySource, source, verdict);
    }
    const doubts = [...bySource].flatMap(
      ([source, verdicts]) => this.otherRevision(source, verdicts, records) ?? [],
    );
    if (doubts.length > 0) return [{ kind: "other-remarks", file: records.path, detail: doubts[0] }];
    for (const verdict of records.verdicts) this.addVerdict(verdict, records.path);
    return [];
  }

  private addVerdict(verdict: LoopVerdict, records: string): void {
    for (const [i, { file: name, line }] of [verdict.location, ...verdict.sites].entries()) {
      const file = this.find(name, records)?.file;
      if (
        file === undefined ||
        !(i === 0 ? this.index.hasCodeAt(file, line) : this.index.hasTestAt(file, line))
      )
        continue;
      const copy = this.copyOf(verdict, records);
      for (const loop of this.index.loopsAt(file, line, verdict))
        append(i === 0 ? this.direct : this.throughCalls, loop, copy);
      return;
    }
  }

  /**
   * Why the records seem to be of another revision of a source; undefined if they do not. They hold no checksum, so
   * this goes by the text, the times of the files, and whether their loops lie where the coverage build has loops.
   */
  private otherRevision(
    { file, compiled }: RemarkedSource,
    verdicts: LoopVerdict[],
    records: RecordsFile,
  ): string | undefined {
    const own = resolve(this.build.root, file);
    const changedAt = (path: string): number => statOf(path)?.mtimeMs ?? 0;
    if (compiled && changedAt(compiled) > records.modifiedAt) return `${file} has changed since`;
    if (compiled && compiled !== own && readTextIfThere(compiled) !== readTextIfThere(own))
      return `${compiled} is not the same as ${file}`;
    // Even in one revision, some loops are the optimizer's own, or lie in a function that a loop's test calls.
    const places = [...new Set(verdicts.map(({ location }) => location.line))];
    const isInDoubt = !compiled || changedAt(own) > (this.builtAt.get(file) ?? 0);
    const placed = places.filter((line) =>
      isInDoubt ? this.index.hasTestAt(file, line) : this.index.hasCodeAt(file, line),
    );
    const fits = isInDoubt
      ? 2 * placed.length > places.length
      : places.length < FEW_LOOPS || 4 * placed.length > places.length;
    return fits ? undefined : `its loops are not where the coverage build has those of ${file}`;
  }

  private copyOf({ vectorized, dependences, reason }: LoopVerdict, records: string): Copy {
    const quoted = (places: Location[]): ListedDependence["references"] => {
      const references = places.flatMap((place) => this.quote(place, records) ?? []);
      return [...new Map(references.map((each) => [`${each.line} ${each.text}`, each])).values()];
    };
    const worded = (piece: MessagePiece): string =>
      typeof piece === "string"
        ? piece
        : ((piece.location && this.quote(piece.location, records)?.text) ?? "…");
    return {
      vectorized,
      dependences: dependences.map(({ kind, distance, places }) => ({
        kind,
        distance,
        references: quoted(places),
      })),
      reason: reason
        ?.map(worded)
        .join("")
        .trim()
        .split("\n")[0]
        .replace(/^not vectorized[:,] |\.$/g, ""),
    };
  }

  private quote(
    { file: name, line, column }: Location,
    records: string,
  ): ListedDependence["references"][number] | undefined {
    const file = this.find(name, records)?.file;
    if (file === undefined) return undefined;
    // Columns count bytes, so each byte stays one character until the access is cut out.
    const lines = cached(this.texts, file, () =>
      projectBytes(this.build, file)
        ?.toString("latin1")
        .split(/\r\n?|\n/),
    );
    const text = lines?.[line - 1];
    if (text === undefined) return undefined;
    return {
      file,
      line,
      column,
      text: decodeText(Buffer.from(accessAt(text, column) ?? text.trim(), "latin1")),
    };
  }
}
