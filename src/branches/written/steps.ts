import type { Lines } from "../../source/c/function-tokens.js";
import type { Witness } from "../witness.js";
import type { Added, Doubt, FunctionText, Group, Handler, Shape, Step } from "./model.js";

/** Collects what a function's text shows. Its steps are in the order that the compiler lays them out. */
export class StepList {
  /** The lines of the statement that is being read, and whether it lies in a handler. */
  lines: Lines = { first: 0, last: 0 };
  isInHandler = false;
  readonly handlers: Handler[] = [];
  readonly scattered: Added[] = [];
  private readonly doubts: Doubt[] = [];
  private readonly steps: Step[] = [];
  /** The same steps, with each call's arguments from right to left. */
  private readonly mirrored: Step[] = [];

  get length(): number {
    return this.steps.length;
  }

  add(step: Step): void {
    this.steps.push(step);
    this.mirrored.push(step);
  }

  added(witness: Witness, most: number, shape: Shape, lines = this.lines): Added {
    return { decision: undefined, lines, isInHandler: this.isInHandler, witness, most, shape };
  }

  /** Notes that the compiler may add up to `most` tests at this point. */
  expect(witness: Witness, most: number, shape: Shape, lines = this.lines): void {
    if (most > 0) this.add(this.added(witness, most, shape, lines));
  }

  /** Puts a step before the latest. */
  insertBeforeLast(step: Step): void {
    for (const list of [this.steps, this.mirrored]) list.splice(-1, 0, step);
  }

  /** Notes that the current statement may hold tests that were not read. */
  doubt(cause: Doubt["cause"]): void {
    const latest = this.doubts.at(-1);
    if (latest?.lines !== this.lines || latest.cause !== cause)
      this.doubts.push({ lines: this.lines, cause });
  }

  /** Changes the steps from a position on. */
  changeFrom(start: number, change: (step: Step) => Step): void {
    for (const list of [this.steps, this.mirrored])
      for (let at = start; at < list.length; at++) list[at] = change(list[at]);
  }

  /** `starts` are the first steps of parts whose order the language leaves open. The last part goes on to the end. */
  mayBeMirrored(starts: readonly number[]): void {
    if (starts.length > 1) reverseParts(this.mirrored, starts);
  }

  /** Lays out parts from the last to the first, as GCC does a loop's test, third clause and body. `starts` are their first steps. */
  reverse(starts: readonly number[]): void {
    reverseParts(this.steps, starts);
    reverseParts(this.mirrored, starts);
  }

  finish(lines: Lines, isFragment: boolean): FunctionText {
    return {
      lines,
      isFragment,
      groups: this.groups(),
      handlers: this.handlers,
      scattered: this.scattered,
      doubts: this.doubts,
    };
  }

  /** Puts the steps of statements that share a line into one group. */
  private groups(): Group[] {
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
    return groups;
  }
}

function reverseParts(list: Step[], starts: readonly number[]): void {
  const parts = starts.map((start, i) => list.slice(start, starts[i + 1]));
  let at = starts[0];
  for (const part of parts.reverse()) for (const step of part) list[at++] = step;
}
