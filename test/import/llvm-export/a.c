#define POS(x) ((x) > 0 && (x) < 9)
static int either(int a, int b) {
  if (a == 0 || !b)
    return POS(a);
  while (0) a++;
  return a + b;
}
int main(int argc, char **argv) { return either(argc, argc) - 2 + either(0, 1); }
