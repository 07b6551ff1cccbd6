#ifndef STACK_H
#define STACK_H

#define STACK_SIZE 16

struct stack {
  long items[STACK_SIZE];
  int depth;
};

int push(struct stack *stack, long value);
int pop(struct stack *stack, long *value);

#endif
