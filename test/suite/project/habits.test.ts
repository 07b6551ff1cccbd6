import { expect, test } from "vitest";
import { habitsOf } from "../../../src/suite/project/habits.js";

const DEATH_TEST = "_ZN7testing8internal9DeathTest6CreateEPKcNS_7MatcherIRKSsEES3_iPPS1_";

test.each([
  [["puts", "__gcov_init", "__gcov_exit", "forklift"], [], []],
  [["__gcov_fork"], [], ["forks"]],
  [["_exit"], [], ["forks"]],
  [["execvp"], [], ["forks"]],
  [["popen", "abort"], [], ["spawns", "aborts"]],
  [["longjmp"], [], ["unwinds"]],
  [[DEATH_TEST], [], ["forks", "unwinds"]],
  [["fork", "_exit"], [DEATH_TEST], []],
  [[], ["fork"], []],
])("an object that takes %j and defines %j", (taken, defined, expected) => {
  const symbols = [
    ...taken.map((name) => ({ name, defined: false })),
    ...defined.map((name) => ({ name, defined: true })),
  ];
  expect(habitsOf(symbols)).toEqual(expected);
});
