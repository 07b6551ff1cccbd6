#include "stack.h"

int push(struct stack *stack, long value) {
  if (stack->depth == STACK_SIZE)
    return 0;
  stack->items[stack->depth++] = value;
  return 1;
}

int pop(struct stack *stack, long *value) {
  if (stack->depth == 0)
    return 0;
  *value = stack->items[--stack->depth];
  return 1;
}
