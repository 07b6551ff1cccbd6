import { expect, test } from "vitest";
import { oldDemangler } from "../../../src/front-ends/gcov/lambda-names.js";

// The expected names are those of gcov 9.3 and 10.2.
test.each([
  [
    "_ZNSt5tupleIJZ4mainEUliE2_iEEC2EOS1_",
    "std::tuple<main::{lambda(int)#4}, int>::tuple(main::{lambda(int)#4}&&)",
  ],
  [
    "_ZNSt8optionalIZ4mainEUliE4_EC2IS0_Lb1EEEOT_",
    "std::optional<main::{lambda(int)#6}>::optional<{lambda(int)#6}, true>({lambda(int)#6}&&)",
  ],
  ["_ZZ4mainENKUliE_clEi", "main::{lambda(int)#1}::operator()(int) const"],
  ["_Z5UlvE_v", "UlvE_()"],
])("%s is demangled with the old gcovs' mistake, if it has any", async (name, expected) => {
  expect((await oldDemangler([name]))(name)).toBe(expected);
});
