static inline int positive(int x) {
  if (x < 0)
    return 0;
  return x;
}

template <class T> T larger(T a, T b) {
  if (a > b)
    return a;
  return b;
}
