import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { cleanReport, report } from "../support/report.js";

const explained = (folder, file) => tsgcov(["report", "--explain", file], { cwd: folder }).stdout;

test("Fortran: the routines made for a type are left out, an include file's marker counts, and names are readable", () => {
  const folder = scratch({
    "grid.f90": `module grid
  type :: row
    integer, allocatable :: cells(:)
  end type
contains
  integer function width(r)
    class(row) :: r
    width = 0
    include "guard.inc"
  end function
end module
program demo
  use grid
  type(row) :: r
  print *, width(r)
end program
`,
    "guard.inc": "if (width < 0) then\n  stop 1 ! LCOV_EXCL_LINE\nend if\n",
  });
  sh("gfortran --coverage grid.f90 -o grid && ./grid", folder);
  const files = cleanReport([], folder);
  expect(Object.keys(files["grid.f90"].functions).sort()).toEqual(["MAIN__", "__grid_MOD_width", "main"]);
  expect(Object.values(files["grid.f90"].lines)).not.toContain(0);
  expect(files["guard.inc"].lines).toEqual({ 1: 1 });
  expect(report(["--raw"], folder).files["grid.f90"].functions).toHaveProperty("__grid_MOD___final_grid_Row");
  expect(explained(folder, "grid.f90")).toContain("made by gfortran for a type");
  expect(report(["--exclude-function", "^grid::"], folder).lcov).not.toContain("width");
  tsgcov(["report", "-f", "cobertura=a.xml"], { cwd: folder });
  expect(readFileSync(join(folder, "a.xml"), "utf8")).toContain('name="grid::width"');
});

test("Ada: the binder is left out, a marker counts, and task, protected and generic bodies stay", () => {
  const folder = scratch({
    "main.adb": `procedure Main is
   N : Integer := 0;
   generic
   procedure Reset;
   procedure Reset is
   begin
      N := 0;
   end Reset;
   procedure Clear is new Reset;
   protected Gate is
      procedure Open;
      entry Pass;
   private
      Is_Open : Boolean := False;
   end Gate;
   protected body Gate is
      procedure Open is
      begin
         Is_Open := True;
      end Open;
      entry Pass when Is_Open is
      begin
         Is_Open := False;
      end Pass;
   end Gate;
   task Keeper;
   task body Keeper is
   begin
      Gate.Open;
      if N > 0 then
         N := 2;
         N := 3; -- LCOV_EXCL_LINE
      end if;
   end Keeper;
begin
   Gate.Pass;
   Clear;
end Main;
`,
  });
  sh("gnatmake -q main.adb -cargs --coverage -largs --coverage && ./main", folder);
  const files = cleanReport([], folder);
  expect(Object.keys(files)).toEqual(["main.adb"]);
  const { lines, functions } = files["main.adb"];
  expect([7, 19, 23, 29, 31, 32].map((line) => lines[line])).toEqual([1, 1, 1, 1, 0, undefined]);
  // Main, Reset, Open, Pass and Keeper.
  expect(Object.values(functions)).toEqual([1, 1, 1, 1, 1]);
  expect(report(["--raw"], folder).files).toHaveProperty(["b~main.adb"]);
  expect(explained(folder, "b~main.adb")).toContain("GNAT's binder");
});
