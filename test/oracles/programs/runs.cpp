// Its argument decides the order of calls, the branches taken and the values profiled.
#include <stdlib.h>
#include <string.h>

volatile unsigned divisor;
char from[256], to[256];

template <int N> unsigned times(unsigned n) { return N * n; }
unsigned (*volatile operations[])(unsigned) = {times<1>, times<2>, times<3>, times<4>, times<5>, times<6>, times<7>};

__attribute__((noinline)) unsigned divide(unsigned n, unsigned by) { return n / by; }
__attribute__((noinline)) unsigned rest(unsigned n, unsigned by) { return n % by; }
__attribute__((noinline)) unsigned share(unsigned n, unsigned by) { return n / by + 1; }
__attribute__((noinline)) void copy(unsigned at, unsigned length) { memcpy(to + at, from, length); }
__attribute__((noinline)) unsigned only_third(unsigned n) { return n > 5 ? n / divisor : 0; }
__attribute__((noinline)) unsigned never(unsigned n) { return n ? n / divisor : 1; }

__attribute__((noinline)) int decide(int a, int b, int c)
{
  if ((a && b) || c) return 1;
  return a || b ? 2 : 3;
}

int main(int, char **argv)
{
  unsigned run = atoi(argv[1]), total = 0;
  divisor = run + 1;
  if (run == 2) total += decide(1, 0, 0);
  for (unsigned i = 0; i < 200 + 50 * run; i++) {
    // Twenty values a run, so that the list of all three runs overflows.
    total += divide(i, i % 3 ? 7 + run / 3 : 1 + 15 * run + i % 20);
    // Three values a run, which the four slots of GCC 10 cannot hold together.
    total += share(i, 2 * run + i % 4 % 3);
    total += rest(i, i % 9 ? 8 : divisor);
    total += operations[i % 4 ? run : i % 7](i);
    copy(8 * run, i % 5 ? 16 * run : 4);
  }
  if (run == 3) total += only_third(total);
  if (run > 3) total += never(total);
  return total + decide(run & 1, run & 2, run == 2) == 0;
}
