import { dirname } from "node:path";
import { isProbe } from "../collect/find.js";
import { ObjectLoader } from "../collect/load.js";
import { SourceLocator } from "../collect/locate.js";
import type { ObjectFiles } from "../collect/pair.js";
import type { Problem } from "../collect/problem.js";
import { isSystemSource, type Move } from "../collect/recorded.js";
import { mayBeReported } from "../collect/share.js";
import { addCounts, copyFlow, hasShapeOf } from "../flow/function-flow.js";
import { FlowGraph } from "../flow/graph.js";
import { solveFlow } from "../flow/solve.js";
import { functionName, type Notes, type NotesFunction } from "../gcno/notes.js";
import type { BuiltFunction } from "./functions.js";

/** Gathers functions object by object. Its paths are absolute, as the root is known only at the end. */
export class GraphReader {
  /** By source, line and symbol: one function for each different graph. */
  readonly functions = new Map<string, BuiltFunction[]>();
  /** The `sources` that the functions of each object share. */
  readonly sourceTables: (string | undefined)[][] = [];
  readonly objects: string[] = [];
  readonly sources = new Set<string>();
  readonly compiled: string[] = [];
  readonly buildFolders = new Set<string>();
  readonly moves = new Map<string, Move>();
  private readonly graph = new FlowGraph();
  private readonly loader: ObjectLoader;
  private readonly locator: SourceLocator;

  constructor(
    private readonly root: string | undefined,
    pathMap: readonly Move[],
    private readonly wanted: (notes: Notes, fn: NotesFunction) => boolean,
    private readonly problems: Problem[],
  ) {
    this.loader = new ObjectLoader(problems);
    this.locator = new SourceLocator({ root, pathMap }, problems);
  }

  read(object: ObjectFiles): void {
    const notes = this.loader.notes(object.notes.path);
    const sources = notes?.functions.length ? this.locate(notes, object) : undefined;
    if (!notes || !sources) return;
    this.objects.push(object.notes.path);
    this.sourceTables.push(sources);
    for (const run of this.loader.runs(notes, object.counts)) {
      let addsUp = true;
      notes.functions.forEach((fn, i) => {
        if (sources[fn.source] === undefined || !this.wanted(notes, fn)) return;
        this.graph.load(notes, fn);
        if (run && solveFlow(this.graph, run.counts, run.matched[i]) !== "sound") addsUp = false;
        this.addGraph(sources, object.notes.path);
      });
      if (!addsUp) this.problems.push({ kind: "raced", file: run!.counts.file });
    }
  }

  private locate(notes: Notes, object: ObjectFiles): (string | undefined)[] | undefined {
    const { paths, main, cwd, move } = this.locator.locate(notes, object.notes.absolute);
    if (isProbe(main)) return undefined;
    if (!isSystemSource(main)) this.compiled.push(main);
    this.buildFolders.add(cwd).add(dirname(object.notes.absolute));
    if (move) this.moves.set(`${move.from}\0${move.to}`, move);
    const sources = paths.map((path) => (mayBeReported(path, this.root) ? path : undefined));
    for (const path of sources) if (path !== undefined) this.sources.add(path);
    return sources;
  }

  private addGraph(sources: readonly (string | undefined)[], object: string): void {
    const { graph } = this;
    const { notes, fn } = graph;
    const [file, line, symbol] = [sources[fn.source]!, fn.startLine, functionName(notes, fn)];
    const key = `${symbol}\0${line}\0${file}`;
    const variants = this.functions.get(key) ?? [];
    const same = variants.find(({ flow }) => hasShapeOf(flow, graph));
    if (same) {
      addCounts(same.flow, graph);
      if (same.objects.at(-1) !== object) same.objects.push(object);
      return;
    }
    const locations = notes.locations.slice(fn.locationsStart, fn.locationsEnd);
    variants.push({ symbol, file, line, flow: copyFlow(graph), locations, sources, objects: [object] });
    this.functions.set(key, variants);
  }
}
