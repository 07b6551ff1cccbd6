// Files of the model on their way to another thread.
import { type Packed, Packer, Unpacker } from "../base/packing.js";
import type { BranchSet, FileCoverage, FunctionCoverage, Outcome } from "./model.js";

/** Stands for the count of a branch that was never reached. */
const NEVER_REACHED = -1;
const NO_NUMBERING = -1;

export function packFiles(files: readonly FileCoverage[]): Packed {
  const out = new Packer();
  out.list(files, ({ lines, functions, branches, ...rest }) => {
    out.value(rest);
    out.numbers(lines.numbers);
    out.numbers(lines.counts);
    out.list(functions, (fn) => packFunction(out, fn));
    out.list(branches, (set) => packBranches(out, set));
  });
  return out.finish();
}

export function unpackFiles(packed: Packed): FileCoverage[] {
  const input = new Unpacker(packed);
  return input.list(() => {
    const { path, ...rest } = input.value<Omit<FileCoverage, "lines" | "functions" | "branches">>();
    return {
      path,
      lines: { numbers: input.numbers(), counts: input.numbers() },
      functions: input.list(() => unpackFunction(input)),
      branches: input.list(() => unpackBranches(input)),
      ...rest,
    };
  });
}

function packFunction(out: Packer, { id, name, line, endLine, count, instances }: FunctionCoverage): void {
  out.value(id);
  out.value(name);
  out.number(line);
  out.number(endLine);
  out.number(count);
  out.list(instances, (instance) => {
    out.value(instance.name);
    out.number(instance.count);
  });
}

function unpackFunction(input: Unpacker): FunctionCoverage {
  return {
    id: input.value(),
    name: input.value(),
    line: input.number(),
    endLine: input.number(),
    count: input.number(),
    instances: input.list(() => ({ name: input.value(), count: input.number() })),
  };
}

function packBranches(out: Packer, set: BranchSet): void {
  const { line, owner, block, numbering, counts, throws, outcomes } = set;
  out.number(line);
  out.value(owner);
  out.number(block);
  out.number(numbering ?? NO_NUMBERING);
  out.number(counts.length);
  for (const count of counts) out.number(count ?? NEVER_REACHED);
  out.numbers(throws);
  out.number(Number(outcomes !== undefined));
  if (outcomes) out.list(outcomes, (outcome) => packOutcome(out, outcome));
}

function unpackBranches(input: Unpacker): BranchSet {
  const line = input.number();
  const owner = input.value<string>();
  const block = input.number();
  const numbering = input.number();
  const counts = new Array<number | null>(input.number());
  for (let i = 0; i < counts.length; i++) {
    const count = input.number();
    counts[i] = count === NEVER_REACHED ? null : count;
  }
  const throws = input.numbers();
  const set: BranchSet =
    numbering === NO_NUMBERING
      ? { line, owner, block, counts, throws }
      : { line, owner, block, numbering, counts, throws };
  if (input.number()) set.outcomes = input.list(() => unpackOutcome(input));
  return set;
}

function packOutcome(out: Packer, outcome: Outcome | null): void {
  out.value(outcome?.kind);
  if (!outcome) return;
  out.number(outcome.line);
  out.number(outcome.column);
  out.number(outcome.endLine);
  out.number(outcome.endColumn);
  if (outcome.kind !== "macro") return;
  out.value(outcome.condition);
  out.value(outcome.when);
}

function unpackOutcome(input: Unpacker): Outcome | null {
  const kind = input.value<Outcome["kind"] | undefined>();
  if (!kind) return null;
  const outcome: Outcome = {
    kind,
    line: input.number(),
    column: input.number(),
    endLine: input.number(),
    endColumn: input.number(),
  };
  if (kind !== "macro") return outcome;
  const [condition, when] = [input.value<string | undefined>(), input.value<boolean | undefined>()];
  return { ...outcome, ...(condition !== undefined && { condition }), ...(when !== undefined && { when }) };
}
