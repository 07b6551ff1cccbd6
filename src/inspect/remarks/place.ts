// Which loop of a coverage build a verdict of an optimized build is about. The two share only positions in the source.
import { append, grouped } from "../../base/lists.js";
import type { ListedLoop, LoopLines } from "../graphs/loop-list.js";
import type { LoopVerdict } from "./verdict.js";

export class LoopIndex {
  /** By "FILE:LINE": the loops whose own test or exit is there, and those that only have code there. */
  private readonly tested = new Map<string, ListedLoop[]>();
  private readonly within = new Map<string, ListedLoop[]>();
  /** By "FILE:LINE": the loops that follow the statement there. GCC places some loops at the statement before them. */
  private readonly following = new Map<string, ListedLoop[]>();
  private readonly parents = new Map<ListedLoop, ListedLoop | undefined>();
  /** The loops that hold others. */
  private readonly outer = new Set<ListedLoop | undefined>();

  /** Each list numbers its own loops. */
  constructor(lists: readonly ListedLoop[][], lines: LoopLines) {
    for (const loops of lists) {
      const byId = new Map<number | null, ListedLoop>(loops.map((loop) => [loop.id, loop]));
      for (const loop of loops) {
        this.parents.set(loop, byId.get(loop.parent));
        this.outer.add(byId.get(loop.parent));
        const tests = new Set([loop.line, ...loop.exits.flatMap(({ from }) => from ?? [])]);
        for (const line of tests) append(this.tested, `${loop.file}:${line}`, loop);
        for (const line of lines.get(loop)!.own) append(this.within, `${loop.file}:${line}`, loop);
        for (const line of lines.get(loop)!.before) append(this.following, `${loop.file}:${line}`, loop);
      }
    }
  }

  hasTestAt(file: string, line: number): boolean {
    return this.tested.has(`${file}:${line}`);
  }

  hasCodeAt(file: string, line: number): boolean {
    return (
      this.hasTestAt(file, line) ||
      [this.within, this.following].some((loops) => loops.has(`${file}:${line}`))
    );
  }

  /**
   * The loop that a verdict at this line is about, in each instance of its function that it may be from. None where
   * two loops of one function would fit: notes have no columns to tell them apart.
   */
  loopsAt(file: string, line: number, { holdsLoops, host, sites }: LoopVerdict): ListedLoop[] {
    const key = `${file}:${line}`;
    const all =
      this.tested.get(key) ?? [this.within, this.following].flatMap((loops) => loops.get(key) ?? []);
    // GCC may place an outer loop at a line of its inner one.
    const fitting = holdsLoops ? all.map((loop) => this.aroundIfInnermost(loop, line)) : all;
    const around = new Set(fitting.map((loop) => this.parents.get(loop)));
    const innermost = [...new Set(fitting)].filter((loop) => !around.has(loop));
    const alone = grouped(innermost, ({ symbol }) => symbol)
      .filter(({ length }) => length === 1)
      .flat();
    // A specialized copy of a function has its name with a suffix, such as `.constprop.0`.
    const own = alone.filter(({ symbol }) => symbol === host.split(".")[0]);
    return sites.length === 0 && own.length > 0 ? own : alone;
  }

  /**
   * For a verdict on a loop that holds others: this loop if it can be meant, and else the one around it. It can if it
   * has inner loops, or if the verdict is at its own first line, since loops may have been inlined into it.
   */
  private aroundIfInnermost(loop: ListedLoop, line: number): ListedLoop {
    return this.outer.has(loop) || (line === loop.line && this.parents.get(loop)?.line !== line)
      ? loop
      : (this.parents.get(loop) ?? loop);
  }
}
