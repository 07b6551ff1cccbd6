import { append, cached } from "../../base/lists.js";
import type { FunctionPlan } from "../../measure/function-plans.js";
import type { MeasuredFunction, Measurement } from "../../measure/measurement.js";

/** Finds the functions that the programmer wrote by where they lie. */
export class FunctionPlaces {
  /** By the path of a source, then by first line. */
  private readonly byPath = new Map<string, Map<number, MeasuredFunction[]>>();
  private readonly sources: Measurement["sources"];
  /** For each line on which several functions start, those functions by their column. */
  private readonly byColumn = new Map<MeasuredFunction[], Map<number, MeasuredFunction[]>>();

  constructor({ sources, functions }: Measurement) {
    this.sources = sources;
    for (const fn of functions)
      if (!fn.plan.artificial) append(this.linesOf(fn.plan.source), fn.plan.startLine, fn);
  }

  private linesOf(source: number): Map<number, MeasuredFunction[]> {
    return cached(this.byPath, this.sources[source].path, () => new Map<number, MeasuredFunction[]>());
  }

  /** The functions that start where this one does, itself among them. */
  startingWith({ source, startLine, startColumn }: FunctionPlan): readonly MeasuredFunction[] {
    const onLine = this.linesOf(source).get(startLine) ?? [];
    if (onLine.length < 2) return onLine;
    const columns = cached(this.byColumn, onLine, () => {
      const lists = new Map<number, MeasuredFunction[]>();
      for (const fn of onLine) append(lists, fn.plan.startColumn, fn);
      return lists;
    });
    return columns.get(startColumn) ?? [];
  }

  /** The innermost function whose lines include the first of this one. */
  around({ source, startLine }: Pick<FunctionPlan, "source" | "startLine">): MeasuredFunction | undefined {
    let innermost: MeasuredFunction | undefined;
    for (const [line, functions] of this.linesOf(source)) {
      if (line > startLine || line <= (innermost?.plan.startLine ?? 0)) continue;
      // Of several on one line, the one whose name sorts first, so that the result does not depend on the order of the objects.
      const holding = functions.filter(({ plan }) => plan.endLine >= startLine);
      if (holding.length > 0) innermost = holding.reduce((a, b) => (firstName(a) <= firstName(b) ? a : b));
    }
    return innermost;
  }
}

export function firstName({ instances }: MeasuredFunction): string {
  return instances.reduce((first, { name }) => (name < first ? name : first), instances[0].name);
}
