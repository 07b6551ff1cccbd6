// Measured functions on their way to another thread, or while they wait to be judged.
import { type Packed, Packer, Unpacker } from "../base/packing.js";
import { type ConditionNote, type FunctionBody, type FunctionTables, NO_CONDITIONS } from "../gcno/notes.js";
import type { FunctionPlan, SourceMap } from "./function-plans.js";
import type { MeasuredFunction, MeasuredInstance, Measurer } from "./measurement.js";
import type { FunctionFacts } from "./run.js";

export function packFunctions(functions: readonly MeasuredFunction[]): Packed {
  const out = new Packer();
  out.list(functions, ({ plan, instances }) => {
    packPlan(out, plan);
    out.number(Number(plan.isUnoptimized));
    out.list(instances, ({ name, facts }) => {
      out.value(name);
      out.number(Number(facts !== undefined));
      if (facts) packFacts(out, facts);
    });
  });
  return out.finish();
}

/** Adds the functions to `measurer`. `sources` says what the other thread's source numbers are there. */
export function addPackedFunctions(packed: Packed, sources: SourceMap, measurer: Measurer): void {
  const input = new Unpacker(packed);
  const unpackInstance = (): MeasuredInstance => ({
    name: input.value<string>(),
    facts: input.number() ? unpackFacts(input) : undefined,
  });
  input.list(() => {
    const fn = unpackPlan(input);
    const plan = measurer.planner.plans.planOf(fn, fn, sources);
    if (input.number()) plan.isUnoptimized = true;
    measurer.addInstances(plan, input.list(unpackInstance));
  });
}

/** A plan's rows are not packed, as they hold source numbers and are quickly made again. */
function packPlan(out: Packer, plan: FunctionPlan): void {
  out.value(plan.header);
  out.number(Number(plan.clang));
  out.words(plan.arcs, plan.arcsStart, plan.arcsEnd);
  out.words(plan.locations, plan.locationsStart, plan.locationsEnd);
  out.value(plan.conditions.length > 0 ? plan.conditions : undefined);
  out.value(plan.suppressed);
  out.number(plan.cfgChecksum);
  out.number(Number(plan.artificial));
  out.number(plan.source);
  out.number(plan.startLine);
  out.number(plan.startColumn);
  out.number(plan.endLine);
  out.number(plan.endColumn);
  out.number(plan.blockCount);
  out.number(plan.pathCount);
}

/** Scratch memory for the tables of the function that is being unpacked. Its plan gets a copy of them. */
let arcs: Int32Array = new Int32Array(1024);
let locations: Int32Array = new Int32Array(1024);

function unpackPlan(input: Unpacker): FunctionTables & FunctionBody {
  const header = input.value<FunctionTables["header"]>();
  const clang = input.number() !== 0;
  const arcWords = input.words(arcs);
  const locationWords = input.words(locations);
  return {
    header,
    clang,
    arcs: (arcs = arcWords.table),
    locations: (locations = locationWords.table),
    arcsStart: 0,
    arcsEnd: arcWords.length,
    locationsStart: 0,
    locationsEnd: locationWords.length,
    conditions: input.value<ConditionNote[] | undefined>() ?? NO_CONDITIONS,
    suppressed: input.value(),
    cfgChecksum: input.number(),
    artificial: input.number() !== 0,
    source: input.number() | 0,
    startLine: input.number(),
    startColumn: input.number(),
    endLine: input.number(),
    endColumn: input.number(),
    blockCount: input.number(),
    pathCount: input.number(),
  };
}

function packFacts(out: Packer, { calls, arcCounts, lineCounts, conditions, paths }: FunctionFacts): void {
  out.number(calls);
  out.numbers(arcCounts);
  out.numbers(lineCounts);
  out.value(conditions);
  out.value(paths);
}

function unpackFacts(input: Unpacker): FunctionFacts {
  return {
    calls: input.number(),
    arcCounts: input.numbers(),
    lineCounts: input.numbers(),
    conditions: input.value(),
    paths: input.value(),
  };
}
