import { expect, test } from "vitest";
import { bareName, templateName } from "../../../src/source/names/demangled.js";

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

test.each([
  ["parse", "parse"],
  ["int ns::max<std::pair<int, int> >(int, void (*)(int))", "ns::max"],
  ["(anonymous namespace)::A::name[abi:cxx11]() const &", "::A::name"],
  ["A::operator()(int) const", "A::operator()"],
  ["A::operator<(A const&)", "A::operator<"],
  ["void run<A::operator()()::{lambda()#1}>(int)", "run"],
  ["std::ostream& ns::operator<< <int>(std::ostream&, Box<int>)", "ns::operator<<"],
  ["Box<int>::~Box()", "Box::~Box"],
])("%s is known as %s", (readable, bare) => {
  expect(bareName(readable)).toBe(bare);
});
