#include "shapes.h"
int other(int x) {
  return x > 5 ? larger(1L, 2L) : positive(x);
}
