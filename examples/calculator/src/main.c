/* Evaluates its arguments as a sum in reverse Polish notation. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "stack.h"

static int apply(struct stack *stack, char operator) {
  long left, right;
  if (!pop(stack, &right) || !pop(stack, &left))
    return 0;
  switch (operator) {
  case '+':
    return push(stack, left + right);
  case 'x':
    return push(stack, left * right);
  case '/':
    /* TODO: say why a division by zero fails. */
    return right != 0 && push(stack, left / right);
  default:
    return 0;
  }
}

int main(int argc, char **argv) {
  struct stack stack = {0};
  long result;
  for (int i = 1; i < argc; i++) {
    char first = argv[i][0];
    if (!(isdigit(first) ? push(&stack, atol(argv[i])) : apply(&stack, first))) {
      fprintf(stderr, "cannot use %s\n", argv[i]);
      return 1;
    }
  }
  if (pop(&stack, &result))
    printf("%ld\n", result);
  return 0;
}
