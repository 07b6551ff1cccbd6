/* Writes its counts to standard output, as a freestanding target would to a serial line. */
#include <stdio.h>
#include <stdlib.h>
#include <gcov.h>

extern const struct gcov_info *const __start_gcov_info[], *const __stop_gcov_info[];

static void send(const void *data, unsigned length, void *out) { fwrite(data, 1, length, out); }
static void send_name(const char *name, void *out) { __gcov_filename_to_gcfn(name, send, out); }
static void *allocate(unsigned length, void *out) { return out ? malloc(length) : NULL; }

int main(int argc, char **argv)
{
  for (int i = 1; i < argc; i++)
    if (argv[i][0] == '-') return 1;
  for (const struct gcov_info *const *info = __start_gcov_info; info < __stop_gcov_info; info++)
    __gcov_info_to_gcda(*info, send_name, send, allocate, stdout);
  return 0;
}
