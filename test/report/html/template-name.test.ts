import { expect, test } from "vitest";
import { templateName } from "../../../src/report/html/template-name.js";

test.each([
  ["int max<int>(int, int)", "max<…>(…)"],
  ["Stack<std::vector<int> >::size() const", "Stack<…>::size() const"],
  ["std::pair<int, int> const& ns::Box<int>::get<3u>()", "ns::Box<…>::get<…>()"],
  ["void (anonymous namespace)::run<void (*)(int)>(void (*)(int))", "(anonymous namespace)::run<…>(…)"],
  ["std::ostream& ns::operator<< <int>(std::ostream&, Box<int>)", "ns::operator<< <…>(…)"],
  ["Box<int>::operator->() const", "Box<…>::operator->() const"],
  ["Box<int>::operator()(int)", "Box<…>::operator()(…)"],
  ["void f<(1)<(2)>()", "void f<(1)<(2)>()"],
])("%s is listed as %s", (instance, expected) => {
  expect(templateName(instance)).toBe(expected);
});
