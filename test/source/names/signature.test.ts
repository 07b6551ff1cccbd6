import { expect, test } from "vitest";
import { sharedSignature, tidyName } from "../../../src/source/names/signature.js";

const STRING = "std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> >";

test.each([
  [`name[abi:cxx11](${STRING} const&)`, "name(std::string const&)"],
  ["f(std::__1::basic_ostream<char, std::__1::char_traits<char> >&)", "f(std::ostream&)"],
  [`f(std::vector<${STRING}, std::allocator<${STRING} > >&)`, "f(std::vector<std::string>&)"],
  [
    "f(std::map<int, long, std::less<int>, std::allocator<std::pair<int const, long> > >)",
    "f(std::map<int, long>)",
  ],
  ["f(std::set<int, std::greater<int>, std::allocator<int> >)", "f(std::set<int, std::greater<int>>)"],
  ["f(Pool<int, std::allocator<int> >)", "f(Pool<int, std::allocator<int>>)"],
  ["operator<(A const&, std::less<int>)", "operator<(A const&, std::less<int>)"],
])("%s is written %s", (name, tidy) => expect(tidyName(name)).toBe(tidy));

test.each([
  [["parse(char const*, int)"], "parse(char const*, int)"],
  [[`void put<int>(${STRING}, int)`, `void put<A>(${STRING}, A)`], "put<…>(std::string, …)"],
  [["A::~A()", "A::~A()"], "A::~A()"],
  [["int max<int>(int const&, bool)", "long max<long>(long const&, bool)"], "max<…>(… const&, bool)"],
  [["void f<int>(std::vector<int>&)", "void f<A>(std::vector<A>&)"], "f<…>(std::vector<…>&)"],
  [["Box<int> make<int>(int*)", "Box<A> const& make<A>(A*)"], "make<…>(…*)"],
  [["void log<>()", "void log<int, int>(int, int)"], "log<…>(…)"],
  [["Box<int>::operator bool() const", "Box<A>::operator bool() const"], "Box<…>::operator bool() const"],
  [
    ["bool (anonymous namespace)::odd<int>(int)", "bool (anonymous namespace)::odd<A>(A)"],
    "(anonymous namespace)::odd<…>(…)",
  ],
])("%j share the name %s", (names, shared) => expect(sharedSignature(names)).toBe(shared));
