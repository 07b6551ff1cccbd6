import { expect, test } from "vitest";
import { plainName, readableNames } from "../../../src/source/names/readable.js";

// The symbols are those of gfortran 12.
test.each([
  ["__geo_MOD_area", "geo::area"],
  ["__geo.impl_MOD_hidden", "geo::impl::hidden"],
  ["solve_all_", "solve_all"],
  ["inner.2", "inner"],
  ["master.0.ext_", "ext"],
  ["MAIN__", "main program"],
  ["bound_to_c", "bound_to_c"],
])("Fortran's %s is %s", (symbol, expected) => {
  expect(plainName(symbol, "a.f90")).toBe(expected);
});

// The symbols are those of GNAT 12, and the names those of `c++filt -s gnat`, which does not know task bodies.
test.each([
  ["_ada_main", "main"],
  ["main__bump.4", "main.bump"],
  ["pk__put__2", "pk.put"],
  ["pk__Oadd", 'pk."+"'],
  ["pk___elabb", "pk'Elab_Body"],
  ["pk__lock__takeN", "pk.lock.take"],
  ["pk__lock__wait_E3s", "pk.lock.wait"],
  ["main__tTKB.1", "main.t"],
  ["pk__runnerTB", "pk.runner"],
  ["main__B_1__inner.0", "main.inner"],
  ["pk__recIP", "pk__recIP"],
])("Ada's %s is %s", (symbol, expected) => {
  expect(plainName(symbol, "a.adb")).toBe(expected);
});

test("a name's file tells its language", async () => {
  const symbols = Object.entries({ git__open: "a.c", close_: "a.c", pk__put: "a.ads", _Z1fi: "a.cpp" });
  const nameOf = await readableNames(symbols.map(([symbol, file]) => ({ symbol, file })));
  expect(symbols.map(([symbol]) => nameOf(symbol))).toEqual(["git__open", "close_", "pk.put", "f(int)"]);
});
