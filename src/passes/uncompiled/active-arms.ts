// Which arms of `#if` the build took, by where it left code and, where its flags are known, by its macros.
import { codeFinder } from "../../coverage/uncompiled.js";
import type { Arm } from "../../source/c/directives.js";
import type { Truth } from "../../source/c/if-value.js";
import { MAX_NESTING } from "../../source/c/limits.js";
import type { OutlinedSource, ArmConditions } from "./outlines.js";

/** Whether an arm was certainly taken. Undefined stands for code outside every `#if`. */
export type ArmTest = (arm: Arm | undefined) => boolean;

export function activeArmsOf(sources: readonly OutlinedSource[], isCxx: boolean): ActiveArms {
  const arms = new ActiveArms(isCxx);
  for (const { outline, tests, file } of sources) {
    if (!file) continue;
    const hasCode = codeFinder(file);
    const withCode = new Set(outline.arms.filter((arm) => hasCode(arm.line, arm.endLine)));
    for (const arm of withCode) arms.sawCodeIn(arm, tests);
    for (const { arm, isOnDemand, isLocal } of outline.definitions) {
      // A function that is neither inline nor static would have left code, had its arm been taken.
      const isFirstInCompiledCode = arm && !arm.previous && (!arm.outer || withCode.has(arm.outer));
      if (isFirstInCompiledCode && !isOnDemand && !isLocal && !withCode.has(arm))
        arms.sawNoCodeIn(arm, tests);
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
  sawCodeIn(arm: Arm, tests: ArmConditions): void {
    this.withCode.add(arm);
    this.learn(tests.get(arm)!, true);
    // An earlier arm that has code too has already ruled out those before it.
    for (
      let earlier = arm.previous;
      earlier;
      earlier = this.withCode.has(earlier) ? undefined : earlier.previous
    )
      this.learn(tests.get(earlier)!, false);
  }

  /** The first arm of an `#if` in compiled code holds a function that any compiler would have emitted. */
  sawNoCodeIn(arm: Arm, tests: ArmConditions): void {
    this.learn(tests.get(arm)!, false);
  }

  private learn({ text: test, isNegated }: { text: string; isNegated: boolean }, wasTaken: boolean): void {
    if (test === "0" || test === "1") return;
    const value = wasTaken !== isNegated;
    const agrees = !this.values.has(test) || this.values.get(test) === value;
    this.values.set(test, agrees ? value : null);
  }

  /**
   * The arms of one source that were certainly taken. Call it after every source has been seen. `isTaken` goes by the
   * build's macros, and is asked only where the code that the build left does not tell.
   */
  activeAmong(tests: ArmConditions, isTaken: (arm: Arm) => Truth = () => undefined): ArmTest {
    const active = new Set<Arm>();
    /** The arms that are certainly false, as are all before them in their `#if`. */
    const passedOver = new Set<Arm>();
    const chosen = new Set<Arm>();
    for (const [arm, { text, isNegated }] of tests) {
      const value = this.values.get(text) ?? undefined;
      const isReached = !arm.previous || passedOver.has(arm.previous);
      if (isReached && value === isNegated) passedOver.add(arm);
      if (isReached && value === !isNegated) chosen.add(arm);
      if (this.withCode.has(arm) || (chosen.has(arm) && (!arm.outer || active.has(arm.outer))))
        active.add(arm);
    }
    return (innermost) => {
      let arm = innermost;
      for (let depth = 0; arm && !active.has(arm); arm = arm.outer)
        if (++depth > MAX_NESTING || passedOver.has(arm) || !(chosen.has(arm) || isTaken(arm))) return false;
      return true;
    };
  }
}
