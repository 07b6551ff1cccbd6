import { NameSet } from "../gcno/names.js";
import type { Notes } from "../gcno/notes.js";
import type { FunctionPlan } from "./function-plans.js";
import { type ObjectPlan, Planner } from "./object-plan.js";
import { addFacts, type FunctionFacts } from "./run.js";
import { type MeasuredSource, type NamedSource, SourceTable } from "./source-table.js";

/** All that a build's runs did, before anything is judged. */
export interface Measurement {
  /** By the source numbers of the plans. */
  sources: MeasuredSource[];
  functions: MeasuredFunction[];
}

/** One plan, and each assembler name that it was compiled under. */
export interface MeasuredFunction {
  plan: FunctionPlan;
  instances: MeasuredInstance[];
}

export interface MeasuredInstance {
  name: string;
  /** Summed over objects and runs; undefined if it never ran. */
  facts: FunctionFacts | undefined;
}

/** Sums the runs of one object after another into a `Measurement`. */
export class Measurer {
  planner = new Planner();
  readonly measurement: Measurement;
  /** The blocks of all its plans. */
  blocks = 0;
  /**
   * Numbers the functions' names. Most functions of a C++ object have been seen in another, so their names need no
   * decoding.
   */
  private names = new NameSet();
  private byPlan: MeasuredFunction[] = [];
  /** By the number of a plan: the position of each of its instances, by the number of its name. */
  private positions: (number | Map<number, number>)[] = [];

  constructor(readonly sources = new SourceTable()) {
    this.measurement = { sources: sources.all, functions: [] };
  }

  /** Forgets all functions, and keeps the sources. */
  clear(): void {
    this.planner = new Planner();
    this.names = new NameSet();
    this.measurement.functions = [];
    this.byPlan = [];
    this.positions = [];
    this.blocks = 0;
  }

  /** `sources` are those of the notes, in their order. */
  plan(notes: Notes, sources: readonly NamedSource[]): ObjectPlan {
    return this.planner.plan(notes, this.sources.mapOf(sources));
  }

  /** The instance that the function at a position of the notes adds to. */
  instanceOf(
    { functions, functionNames: names }: Notes,
    position: number,
    plan: FunctionPlan,
  ): MeasuredInstance {
    const { name } = functions[position];
    return this.instanceNamed(plan, this.names.numberOf(names.view, names.startOf(name), names.endOf(name)));
  }

  /** Adds what another thread measured. */
  addInstances(plan: FunctionPlan, instances: readonly MeasuredInstance[]): void {
    for (const { name, facts } of instances) {
      const instance = this.instanceNamed(plan, this.names.numberOfText(name));
      instance.facts = addFacts(instance.facts, facts);
    }
  }

  private instanceNamed(plan: FunctionPlan, name: number): MeasuredInstance {
    const { positions } = this;
    if (!this.byPlan[plan.number]) {
      this.measurement.functions.push((this.byPlan[plan.number] = { plan, instances: [] }));
      this.sources.noteCode(plan);
      this.blocks += plan.blockCount;
    }
    const { instances } = this.byPlan[plan.number];
    // Most plans have one name, so `positions` holds just its number until a second one comes.
    let known = (positions[plan.number] ??= name);
    if (typeof known === "number" && known !== name) known = positions[plan.number] = new Map([[known, 0]]);
    if (typeof known !== "number" && !known.has(name)) known.set(name, instances.length);
    const position = typeof known === "number" ? 0 : known.get(name)!;
    return (instances[position] ??= { name: this.names.list.text(name), facts: undefined });
  }
}

/** Sets every function back to never having run, so that its plan can serve new counts. */
export function forgetCounts({ functions }: Measurement): void {
  for (const { instances } of functions) for (const instance of instances) instance.facts = undefined;
}

/** A report changes the paths of a measurement's sources. One that is kept for later reports hands out this copy. */
export function withCopiedSources({ sources, functions }: Measurement): Measurement {
  return { sources: sources.map((source) => ({ ...source })), functions };
}
