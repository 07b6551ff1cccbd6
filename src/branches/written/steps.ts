import type { Gap, Group, Lines, Step } from "./model.js";

/** Collects a function's steps in the order that the compiler lays them out. */
export class StepList {
  /** The lines of the statement that is being read. */
  lines: Lines = { first: 0, last: 0 };
  private readonly steps: Step[] = [];
  private readonly mirrored: Step[] = [];

  get length(): number {
    return this.steps.length;
  }

  add(step: Step): void {
    this.steps.push(step);
    this.mirrored.push(step);
  }

  addGap(expects: Gap["expects"]): void {
    this.add({ decision: undefined, lines: this.lines, expects });
  }

  /** Takes out the steps from a position on that are not wanted. */
  keepFrom(start: number, isWanted: (step: Step) => boolean): void {
    for (const list of [this.steps, this.mirrored])
      for (const step of list.splice(start)) if (isWanted(step)) list.push(step);
  }

  /** `starts` are the first steps of parts whose order the language leaves open. The last part goes on to the end. */
  mayBeMirrored(starts: readonly number[]): void {
    if (starts.length > 1) reverseParts(this.mirrored, starts);
  }

  /** Lays out such parts from the last to the first, as the test, the step and the body of a loop may be. */
  reverse(starts: readonly number[]): void {
    reverseParts(this.steps, starts);
    reverseParts(this.mirrored, starts);
  }

  /** The steps by groups of statements that share lines. Groups without a test are left out. */
  groups(): Group[] {
    const groups: Group[] = [];
    const groupOf = new Map<Lines, Group>();
    for (const lines of [...new Set(this.steps.map((step) => step.lines))].sort(
      (a, b) => a.first - b.first,
    )) {
      const latest = groups.at(-1);
      if (latest && lines.first <= latest.last) latest.last = Math.max(latest.last, lines.last);
      else groups.push({ first: lines.first, last: lines.last, steps: [], mirrored: [] });
      groupOf.set(lines, groups[groups.length - 1]);
    }
    for (const step of this.steps) groupOf.get(step.lines)!.steps.push(step);
    for (const step of this.mirrored) groupOf.get(step.lines)!.mirrored!.push(step);
    for (const group of groups)
      if (group.mirrored!.every((step, i) => step === group.steps[i])) group.mirrored = undefined;
    return groups.filter(({ steps }) => steps.some((step) => step.decision));
  }
}

function reverseParts(list: Step[], starts: readonly number[]): void {
  const parts = starts.map((start, i) => list.slice(start, starts[i + 1]));
  let at = starts[0];
  for (const part of parts.reverse()) for (const step of part) list[at++] = step;
}
