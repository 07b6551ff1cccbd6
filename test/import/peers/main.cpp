#include "shapes.h"
int other(int);

struct Box {
  int side;
  Box(int x) : side(x) {}
  virtual ~Box() {}
};

int unused(int x) { return x > 1 && x < 9 ? 3 : 4; }

int main(int argc, char **) {
  Box box(argc);
  int sum = positive(-1) + larger(0, -1) + larger(-1.0, 0.0);
  if (other(argc) > 5 || box.side > 5)
    sum++;
  return sum;
}
