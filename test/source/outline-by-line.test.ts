import { expect, test } from "vitest";
import { outlineByLine } from "../../src/source/outline-by-line.js";

function procedures(path, lines) {
  const { definitions } = outlineByLine(path, lines.join("\n"));
  return definitions.map(({ name, line, endLine, statements }) => [
    name,
    line,
    endLine,
    statements.map((each) => each.line),
  ]);
}

test("Fortran's procedures are found, but not those of an interface or under #if", () => {
  const lines = [
    "module shapes",
    "  interface",
    "    subroutine declared(x)",
    "    end subroutine",
    "  end interface",
    "contains",
    "  pure real(kind=8) function area(w) ! subroutine no(x)",
    "    real :: w = 1",
    "    area = w * &",
    "      w",
    "  end function",
    "#ifdef MPI",
    "  subroutine send()",
    "  end subroutine",
    "#endif",
    "end module",
  ];
  expect(procedures("a.F90", lines)).toEqual([["area", 7, 11, [9]]]);
});

test("in fixed form, a comment in column 1 is no procedure", () => {
  const lines = ["C     SUBROUTINE OLD(X)", "      SUBROUTINE NEW(X)", "      CALL G(X)", "      END"];
  expect(procedures("a.f", lines)).toEqual([["NEW", 2, 4, [3]]]);
});

test("Ada's bodies are found, nested ones too, but not its declarations", () => {
  const lines = [
    "package body P is",
    "   procedure Later;",
    "   procedure Outer is",
    "      N : Integer := 0;",
    '      function "+" (A : T) return T is',
    "      begin",
    "         return A;",
    '      end "+";',
    "   begin",
    "      N := 1; -- end Outer;",
    "   end Outer;",
    "end P;",
  ];
  expect(procedures("p.adb", lines)).toEqual([
    ["Outer", 3, 11, [10]],
    ['"+"', 5, 8, [7]],
  ]);
});
