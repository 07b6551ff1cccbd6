// Whether each source of a build is still the text that was compiled.
import { append, cached } from "../base/lists.js";
import { digestOf } from "../coverage/digest.js";
import { LISTED, nextRow, rowFlags, rowLine, rowSource } from "../flow/line-rows.js";
import type { MeasuredFunction, Measurement } from "../measure/measurement.js";
import type { SourcesByPath } from "../measure/source-table.js";
import { findMisleadingCalls, type Miscount } from "../source/c/miscounts.js";
import {
  compareWithBuild,
  type CompiledSource,
  type PlacedFunction,
  type Verdict,
} from "../source/compiled-text.js";
import { isCFamily } from "../source/languages.js";
import type { SourceStore, SourceText } from "../source/store.js";

/** Each source is judged once, when it is first asked about. Paths are absolute. */
export class Verdicts {
  private readonly known = new Map<string, Verdict | undefined>();
  private readonly digests = new Map<string, string | undefined>();
  /** Made on first use: a source that is older than its notes is accepted without a look at its functions. */
  private functions: Map<string, MeasuredFunction[]> | undefined;

  constructor(
    private readonly measurement: Measurement,
    private readonly sources: SourcesByPath,
    private readonly store: SourceStore,
  ) {}

  /** Undefined if the source cannot be read, or no notes name it. */
  of(path: string): Verdict | undefined {
    return cached(this.known, path, () => {
      const text = this.sources.at(path).length > 0 ? this.store.get(path) : undefined;
      const verdict = text && compareWithBuild(text, this.compiledAt(path));
      if (!verdict || verdict.state === "edited" || !isCFamily(path)) return verdict;
      // A `longjmp` spoils only clang's counts, as GCC's graphs allow for a call that does not return.
      const miscounts = findMisleadingCalls(text.bytes, this.store.vocabulary).filter(
        ({ cause }) => cause === "vfork" || this.functionsOf(path).some(({ plan }) => plan.clang),
      );
      return miscounts.length > 0 ? { ...verdict, miscounts } : verdict;
    });
  }

  /** The text of a source. Undefined if it cannot be read, or was edited after it was compiled. */
  textAsCompiled(path: string): SourceText | undefined {
    return this.of(path)?.state === "edited" ? undefined : this.store.get(path);
  }

  /** A source that was edited after the build has none, as the text that its counts belong to is gone. */
  digestOf(path: string): string | undefined {
    return cached(this.digests, path, () => {
      const source = this.textAsCompiled(path);
      return source && digestOf(source.bytes);
    });
  }

  /** Notes what a pass has found in the graph of one of a source's functions. */
  addMiscount(path: string, miscount: Miscount): void {
    const verdict = this.of(path);
    if (verdict && verdict.state !== "edited") (verdict.miscounts ??= []).push(miscount);
  }

  private functionsOf(path: string): MeasuredFunction[] {
    return (this.functions ??= writtenFunctionsByPath(this.measurement)).get(path) ?? [];
  }

  /** Takes what another thread has found for a source whose functions it holds. */
  set(path: string, verdict: Verdict | undefined, digest?: string): void {
    this.known.set(path, verdict);
    if (digest !== undefined) this.digests.set(path, digest);
  }

  private compiledAt(path: string): CompiledSource {
    const sources = this.sources.at(path);
    const functions = (): MeasuredFunction[] => this.functionsOf(path);
    return {
      time: Math.min(...sources.map(({ builtAt }) => builtAt)),
      lastLine: Math.max(...sources.map(({ lastLine }) => lastLine)),
      get functions() {
        return functions().map(placed);
      },
      get lines() {
        return linesOf(functions());
      },
    };
  }
}

function writtenFunctionsByPath({ sources, functions }: Measurement): Map<string, MeasuredFunction[]> {
  const byPath = new Map<string, MeasuredFunction[]>();
  for (const fn of functions) if (!fn.plan.artificial) append(byPath, sources[fn.plan.source].path, fn);
  return byPath;
}

function placed({ plan, instances }: MeasuredFunction): PlacedFunction {
  return { name: instances[0].name, line: plan.startLine, endLine: plan.endLine, endColumn: plan.endColumn };
}

/** The lines that the functions have in their own source. */
function linesOf(functions: readonly MeasuredFunction[]): number[] {
  const lines: number[] = [];
  for (const { plan } of functions) {
    const { rows, rowsEnd, source } = plan;
    for (let row = plan.rowsStart; row < rowsEnd; row = nextRow(rows, row))
      if (rowSource(rows, row) === source && rowFlags(rows, row) & LISTED) lines.push(rowLine(rows, row));
  }
  return lines;
}
