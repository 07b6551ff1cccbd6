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
