import { expect, test } from "vitest";
import { functionId } from "../../src/coverage/function-id.js";

const idAtOnePlace = (name) => functionId(name, 7, 3);

test.each([
  [
    "a function template",
    "_Z3maxIiET_S0_S0_",
    "_Z3maxINSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEEET_S6_S6_",
  ],
  ["a static template", "_ZL4pickIiEvT_", "_ZL4pickIdEvT_"],
  ["a member of a class template", "_ZN2ns3BoxIiE3putEi", "_ZN2ns3BoxISt6vectorIdSaIdEEE3putES3_"],
  ["values as arguments", "_ZN3RowILi5ELb1EE3sumEv", "_ZN3RowILi12ELb0EE3sumEv"],
  ["enumerators as arguments", "_ZN5PaintILN2ns5ColorE2EE3mixEv", "_ZN5PaintIL5Shade11EE3mixEv"],
  ["an instance that returns a string", "_ZN3BoxIiE3getEv", "_ZN3BoxI4NameE3getB5cxx11Ev"],
  ["a lambda as an argument", "_Z4eachIZ4mainEUliE_EvT_", "_Z4eachIZ4mainEUliE0_EvT_"],
  ["a lambda in a template", "_ZZ3runIiEvT_ENKUliE_clEi", "_ZZ3runIdEvT_ENKUldE_clEd"],
  ["a conversion template", "_ZNK3AnycvT_IiEEv", "_ZNK3AnycvT_IdEEv"],
  ["constructor variants", "_ZN5ShapeC1Ei", "_ZN5ShapeC2Ei"],
  ["destructor variants", "_ZN5ShapeD0Ev", "_ZN5ShapeD2Ev"],
])("%s is one function", (_, a, b) => {
  expect(idAtOnePlace(a)).toBe(idAtOnePlace(b));
});

test.each([
  ["C functions", "first", "second"],
  ["overloads", "_Z4showi", "_Z4showd"],
  ["a constructor and a destructor", "_ZN4CaseC2Ev", "_ZN4CaseD2Ev"],
  ["two constructors", "_ZN4CaseC2Ev", "_ZN4CaseC2Ei"],
  ["members of a class template", "_ZN3BoxIiE3getEv", "_ZN3BoxIiE3putEv"],
  ["members after a nested argument", "_ZN3BoxIN2ns1EEE3getEv", "_ZN3BoxIN2ns1EEE3putEv"],
  ["names that look like variants", "_Z4mpC1v", "_Z4mpC2v"],
])("%s from one macro stay two", (_, a, b) => {
  expect(idAtOnePlace(a)).not.toBe(idAtOnePlace(b));
});

test("overloaded templates differ by their place", () => {
  expect(functionId("_Z1fIiEvT_", 3, 6)).not.toBe(functionId("_Z1fIiEvT_i", 3, 40));
});

test.each(["_Z", "_ZN", "_ZZ", "_ZN3BoxIL", "_Z99999999999999999999a", "_ZNUl"])(
  "the malformed name %s gets an id",
  (name) => {
    expect(idAtOnePlace(name)).not.toBe("");
  },
);
