import { LayoutRecorder } from "../../build/layout.js";
import { ObjectLoader } from "../../build/load.js";
import type { LocateOptions } from "../../build/locate.js";
import type { ObjectFiles } from "../../build/pair.js";
import type { Problem } from "../../build/problem.js";
import { addCounts, copyFlow, hasShapeOf } from "../../flow/function-flow.js";
import { FlowGraph } from "../../flow/graph.js";
import { solveFlow } from "../../flow/solve.js";
import { functionName, type Notes, type NotesFunction } from "../../gcno/notes.js";
import type { BuiltFunction } from "./functions.js";

/** Gathers functions object by object. Its paths are absolute, as the root is known only at the end. */
export class GraphReader {
  /** By source, line and symbol: one function for each different graph. */
  readonly functions = new Map<string, BuiltFunction[]>();
  /** The `sources` that the functions of each object share. */
  readonly sourceTables: (string | undefined)[][] = [];
  readonly objects: string[] = [];
  readonly sources = new Set<string>();
  readonly recorder: LayoutRecorder;
  private readonly graph = new FlowGraph();
  private readonly loader: ObjectLoader;

  constructor(
    options: LocateOptions,
    private readonly wanted: (notes: Notes, fn: NotesFunction) => boolean,
    private readonly problems: Problem[],
  ) {
    this.loader = new ObjectLoader(problems);
    this.recorder = new LayoutRecorder(options, problems);
  }

  read(object: ObjectFiles): void {
    const notes = this.loader.notes(object.notes.path);
    const paths = notes && this.recorder.place(notes, object.notes.absolute);
    if (!notes || !paths) return;
    const sources = paths.map((path) => (this.recorder.mayBeReported(path) ? path : undefined));
    for (const path of sources) if (path !== undefined) this.sources.add(path);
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
