import { chmodSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { demangler } from "../../src/io/demangle.js";
import { scratch } from "../support/cli.js";

afterEach(() => vi.unstubAllEnvs());

test("without c++filt, several callers at once get their names", async () => {
  vi.stubEnv("PATH", scratch());
  const names = ["_Z1fi", "_Z1gd", "_ZN1A1hEv"];
  const readable = await Promise.all(names.map(async (name) => (await demangler([name]))(name)));
  expect(readable).toEqual(["f(int)", "g(double)", "A::h()"]);
});

// The second of each row is from llvm-cxxfilt 19, and the third from GNU's c++filt 2.40.
test.each([
  ["_Z2idIiET_S0_", "int id<int>(int)", "int id<int>(int)"],
  ["_Z1f1AI1BIiEE", "f(A<B<int>>)", "f(A<B<int> >)"],
  ["_ZN1ArsEDn", "A::operator>>(std::nullptr_t)", "A::operator>>(decltype(nullptr))"],
  [
    "_ZZ4mainENKUliE0_clEi",
    "main::'lambda0'(int)::operator()(int) const",
    "main::{lambda(int)#2}::operator()(int) const",
  ],
])("a c++filt that refuses -i, as LLVM's does, gives GNU's name for %s", async (name, llvm, gnu) => {
  const folder = scratch({ "c++filt": `#!/bin/sh\nread name\n[ "$1" = -n ] && echo "${llvm}"\n` });
  chmodSync(join(folder, "c++filt"), 0o755);
  vi.stubEnv("PATH", folder);
  expect((await demangler([name]))(name)).toBe(gnu);
});
