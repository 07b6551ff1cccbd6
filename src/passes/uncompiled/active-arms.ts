// Which arms of `#if` the build took. Its macros are not known, so this goes by where it left code.
import { codeFinder } from "../../coverage/uncompiled.js";
import type { Arm } from "../../source/definitions/conditionals.js";
import type { OutlinedSource } from "./outlines.js";

/** Whether an arm was certainly taken. Undefined stands for code outside every `#if`. */
export type ArmTest = (arm: Arm | undefined) => boolean;

export function activeArmsOf(sources: readonly OutlinedSource[], isCxx: boolean): ActiveArms {
  const arms = new ActiveArms(isCxx);
  for (const { outline, file } of sources) {
    if (!file) continue;
    const hasCode = codeFinder(file);
    const withCode = new Set(outline.arms.filter((arm) => hasCode(arm.line, arm.endLine)));
    for (const arm of withCode) arms.sawCodeIn(arm);
    for (const { arm, isOnDemand, isLocal } of outline.definitions) {
      const isFirstInCompiledCode = arm && !arm.previous && (!arm.outer || withCode.has(arm.outer));
      if (isFirstInCompiledCode && !isOnDemand && !isLocal && !withCode.has(arm)) arms.sawNoCodeIn(arm);
    }
  }
  return arms;
}

/** What a build shows of the conditions in its sources. A condition is taken to mean the same in every file. */
export class ActiveArms {
  private readonly withCode = new Set<Arm>();
  /** Per test: its value, or null where it was seen to go both ways. */
  private readonly values = new Map<string, boolean | null>([
    ["0", false],
    ["1", true],
  ]);

  constructor(isCxx: boolean) {
    this.values.set("defined __cplusplus", isCxx).set("__cplusplus", isCxx);
  }

  /** Some object has code from this arm, so the arms before it were not taken. */
  sawCodeIn(arm: Arm): void {
    this.withCode.add(arm);
    this.learn(arm, true);
    // An earlier arm that has code too has already ruled out those before it.
    for (
      let earlier = arm.previous;
      earlier;
      earlier = this.withCode.has(earlier) ? undefined : earlier.previous
    )
      this.learn(earlier, false);
  }

  /** The first arm of an `#if` in compiled code holds a function that any compiler would have emitted. */
  sawNoCodeIn(arm: Arm): void {
    this.learn(arm, false);
  }

  private learn({ test, negated }: Arm, wasTaken: boolean): void {
    if (test === "0" || test === "1") return;
    const value = wasTaken !== negated;
    const agrees = !this.values.has(test) || this.values.get(test) === value;
    this.values.set(test, agrees ? value : null);
  }

  /** The arms of one source, in their order, that were certainly taken. Call it after every source has been seen. */
  activeAmong(arms: readonly Arm[]): ArmTest {
    const active = new Set<Arm>();
    /** The arms that are certainly false, as are all before them in their `#if`. */
    const passedOver = new Set<Arm>();
    for (const arm of arms) {
      const value = this.values.get(arm.test) ?? undefined;
      const isReached = !arm.previous || passedOver.has(arm.previous);
      if (isReached && value === arm.negated) passedOver.add(arm);
      const isTaken = isReached && value === !arm.negated && (!arm.outer || active.has(arm.outer));
      if (isTaken || this.withCode.has(arm)) active.add(arm);
    }
    return (arm) => arm === undefined || active.has(arm);
  }
}
