import { expect, test } from "vitest";
import { fortranStatements } from "../../src/source/fortran-statements.js";

const only = (text, language = "fortran") => {
  const [statement, ...others] = fortranStatements(text, language);
  expect(others).toEqual([]);
  return statement;
};

test.each([
  ["v(1:n)%x = w(2, 3) + 1", "an assignment"],
  ["done = .true.; iffy = 'if (a) then' ! do i = 1, 2", "an assignment"],
  ["ALLOCATE(w(3), STAT=status)", "`allocate`"],
  ["call box%fill(a(1:9:2), by=2, from=1)", "the arguments of a call"],
  ["write(*, '(a)') w * 2", "input or output"],
  ["double precision, allocatable :: w(:)", "a declaration"],
  ["pure integer function width(r) result(n)", "the variables of a procedure"],
  ["end subroutine fill", "the variables of a procedure"],
])("%s is %s", (text, plain) => expect(only(text).plain).toBe(plain));

test.each([
  "if (a) x = 1",
  "if (a) call log_function(b)",
  "x = 1; if (a) stop",
  "else if (a) then",
  "do i = 1, n",
  "printer: do while (a == b)",
  "where (w > 1) w = 2",
  "forall (i = 1:n) w(i) = 0",
  "select case (n)",
  "type is (box)",
  "end do",
  "go to (10, 20), n",
  "x = merge(1, 2, a)",
  "l = a .and. f(b)",
  "x = (a ? 1 : 2)",
  "read(u, *, end=10) x",
  "call f(a, *10)",
  "print *, (w(i), i = 1, n)",
  "CHECK(a)",
  "#include <check.h>\nx = PICK(a, b)",
  "#define pick(a) merge(1, 2, a)\nx = pick(a)",
])("%j may decide", (text) => expect(only(text).plain).toBeUndefined());

test("the statement that ends a labelled loop may hold its test", () => {
  expect(fortranStatements("      do 10 i = 1, n\n   10 x(i) = 0", "fixed-fortran")[1].plain).toBeUndefined();
});

test("continuation lines are one statement, past comments", () => {
  expect(only("x = a &\n ! why\n & .or. b")).toMatchObject({ first: 1, last: 3, plain: undefined });
  expect(only("      x = a\nC why\n     1  + b", "fixed-fortran")).toMatchObject({
    last: 3,
    plain: "an assignment",
  });
});

test("a free-form statement in column 6 of a fixed-form file is not taken for the rest of an assignment", () => {
  expect(only("      x = a\n     if (b) y = 1", "fixed-fortran").plain).toBeUndefined();
});

test.each([
  ["if (allocated(a%w)) deallocate(a%w)", "`deallocate`"],
  ["if (.not. ok) v = w", "an assignment"],
  ["if (any(w > 1)) v = w", undefined],
  ["if (a .or. b) v = w", undefined],
  ["if (a) then", undefined],
])("the action of %s is %s", (text, action) => expect(only(text).action).toBe(action));
