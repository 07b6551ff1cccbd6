import type { Run } from "../../build/load.js";
import type { BuildReader, PlacedObject } from "../../build/objects.js";
import { addCounts, copyFlow, hasShapeOf } from "../../flow/function-flow.js";
import { FlowGraph } from "../../flow/graph.js";
import { solveFlow } from "../../flow/solve.js";
import { functionName, type Notes, type NotesFunction } from "../../gcno/notes.js";
import type { BuiltFunction } from "./functions.js";

/** Collects functions object by object. Its paths are absolute, as the root is known only at the end. */
export class GraphReader {
  /** By source, line and symbol: one function for each different graph. */
  readonly functions = new Map<string, BuiltFunction[]>();
  /** The `sources` that the functions of each object share. */
  readonly sourceTables: (string | undefined)[][] = [];
  readonly objects: string[] = [];
  readonly sources = new Set<string>();
  private readonly graph = new FlowGraph();

  constructor(
    private readonly build: BuildReader,
    private readonly wanted: (notes: Notes, fn: NotesFunction) => boolean,
  ) {}

  read(object: PlacedObject): void {
    const { notes, mayBeReported } = object;
    const sources = object.sources.paths.map((path) => (mayBeReported(path) ? path : undefined));
    for (const path of sources) if (path !== undefined) this.sources.add(path);
    this.objects.push(notes.file);
    this.sourceTables.push(sources);
    let hasRun = false;
    for (const run of this.build.runs(object)) {
      hasRun = true;
      if (!this.addRun(notes, sources, run))
        this.build.problems.push({ kind: "raced", file: run.counts.file });
    }
    if (!hasRun) this.addRun(notes, sources);
  }

  /** With no run, the graphs are added with counts of 0. Returns whether the counts add up. */
  private addRun(notes: Notes, sources: readonly (string | undefined)[], run?: Run): boolean {
    let addsUp = true;
    notes.functions.forEach((fn, i) => {
      if (sources[fn.source] === undefined || !this.wanted(notes, fn)) return;
      this.graph.load(notes, fn);
      if (run && solveFlow(this.graph, run.counts, run.matched[i]) !== "sound") addsUp = false;
      this.addGraph(notes, fn, sources);
    });
    return addsUp;
  }

  private addGraph(notes: Notes, fn: NotesFunction, sources: readonly (string | undefined)[]): void {
    const { graph } = this;
    const object = notes.file;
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
