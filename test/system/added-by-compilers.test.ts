// What gfortran and nvcc add to a program, and the calls that make a compiler's counts wrong.
import { expect, test } from "vitest";
import { scratch, sh, tsgcov } from "../support/cli.js";
import { cleanReport } from "../support/report.js";

test.each(["-O0", "-O0 -fcheck=bounds"])("Fortran at %s has only the branches that are written", (flags) => {
  const folder = scratch({
    "a.f90": `program p
  real, allocatable :: w(:), v(:)
  allocate(w(3), &
           source=1.0)
  v = w * 2
  if (allocated(v)) v = w
  if (command_argument_count() > 0) then
    v = [w, w]
  end if
  print *, sum(v)
end program
`,
  });
  sh(`gfortran ${flags} --coverage a.f90 -o a && ./a`, folder);
  const { files } = JSON.parse(tsgcov(["report", "-f", "json=-"], { cwd: folder }).stdout);
  expect(files[0].branches.map(({ line, counts }) => [line, counts])).toEqual([
    [6, [1, 0]],
    [7, [0, 1]],
  ]);
  expect(files[0].lines.filter(({ count }) => count === 0).map(({ line }) => line)).toEqual([8]);
});

test("the host's stand-in for a function of the device is left out, and the host's own function that exits is not", () => {
  const folder = scratch({
    "a.cu": `#define ON_DEVICE __device__
ON_DEVICE float twice(float x) {
  return 2 * x;
}
__host__ __device__ void stop() { exit(1); }
void die() { exit(1); }
int main() { return 0; }
`,
    // What nvcc 13 hands to the host's compiler, cut down.
    "host.cpp": `#include <cstdlib>
#line 1 "a.cu"
static void __nv_save_fatbinhandle_for_managed_rt(void **) {}
float twice(float x) { int volatile ___ = 1; (void)x;

::exit(___); }
void stop() { exit(1); }
void die() { exit(1); }
int main() { return 0; }
#line 1 "a.cudafe1.stub.c"
void registerAll() { __nv_save_fatbinhandle_for_managed_rt(0); }
`,
  });
  sh("g++ --coverage host.cpp -o a && rm host.cpp && ./a", folder);
  const files = cleanReport(["--root", "."], folder);
  expect(Object.keys(files)).toEqual(["a.cu"]);
  expect(files["a.cu"].functions).toEqual({ _Z4stopv: 0, _Z3diev: 0, main: 1 });
});

// clang writes no arc for "`b` is false" here, as it cannot tell it from "`a` is false" by its counters.
const LOST_ARC = `#include <stdlib.h>
__attribute__((noreturn)) void quit(void);
void check(int a, int b) {
  if (a && b)
    rand();
  else
    quit();
}
`;

test.each([
  ["check(1, 1);", [1, 0, 1, 0], false],
  // Which of the two terms was false is not recorded, so neither way is taken for tested.
  ["check(1, 1); check(1, 0);", [1, 0, 1, 0], true],
])("a test that clang's notes lack is put back, after %s", (calls, counts, warns) => {
  const driver = `#include <stdlib.h>\nvoid check(int, int);\nvoid quit(void) { exit(0); }\nint main(void) { ${calls} }\n`;
  const folder = scratch({ "a.c": LOST_ARC, "driver.c": driver });
  sh("clang --coverage -c a.c && clang -c driver.c && clang --coverage a.o driver.o -o a && ./a", folder);
  const { stdout, stderr } = tsgcov(["report", "-f", "json=-"], { cwd: folder });
  expect(JSON.parse(stdout).files[0].branches.flatMap((set) => set.counts)).toEqual(counts);
  expect(stderr.includes("a.c:4: clang's --coverage did not count")).toBe(warns);
});

const JUMPS = `#include <setjmp.h>
#include <unistd.h>
static jmp_buf back;
int main(int count, char **words) {
  if (count == 2 && !setjmp(back))
    longjmp(back, 1);
  if (count == 3)
    if (vfork() == 0)
      _exit(0);
  return 0;
}
`;

test.each([
  ["clang", "one", [/a\.c:5.*longjmp/]],
  ["gcc", "one", []],
  ["gcc", "one two", [/a\.c:8.*vfork/]],
])("%s, run with %s, warns of %s", (compiler, words, expected) => {
  const folder = scratch({ "a.c": JUMPS });
  sh(`${compiler} --coverage a.c -o a && ./a ${words}`, folder);
  const { stderr } = tsgcov(["report", "-f", "text"], { cwd: folder });
  expect(stderr.split("\n").filter((line) => /a\.c:/.test(line))).toEqual(
    expected.map((each) => expect.stringMatching(each)),
  );
});
