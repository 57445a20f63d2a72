/* Jump tables: a stack machine with a switch, which counts the steps of Collatz sequences. */
#define ROUNDS 1200
#include "runtime.h"

enum { PUSH, LOAD, STORE, ADD, SUB, MUL, AND, SHR, LESS, EQUAL, DUP, DROP, SWAP, JUMP, UNLESS, HALT };
enum { N, LIMIT, X, TOTAL };

static uint8_t code[] = {
    /*  0 */ LOAD, N, LOAD, LIMIT, LESS, UNLESS, 69,
    /*  7 */ LOAD, N, STORE, X,
    /* 11 */ LOAD, X, PUSH, 1, SUB, UNLESS, 60,
    /* 18 */ LOAD, TOTAL, PUSH, 1, ADD, STORE, TOTAL,
    /* 25 */ LOAD, X, DUP, PUSH, 1, AND, PUSH, 0, EQUAL, UNLESS, 43,
    /* 36 */ PUSH, 1, SHR, STORE, X, JUMP, 11,
    /* 43 */ PUSH, 3, SWAP, MUL, PUSH, 1, ADD, DUP, STORE, X, DROP, JUMP, 11, HALT, HALT, HALT, HALT,
    /* 60 */ LOAD, N, PUSH, 1, ADD, STORE, N, JUMP, 0,
    /* 69 */ HALT,
};

__attribute__((noipa)) static void interpret(const uint8_t *start, uint32_t *variables) {
  uint32_t stack[16], *top = stack, value;
  for (const uint8_t *pc = start;;) {
    switch (*pc++) {
      case PUSH: *++top = *pc++; break;
      case LOAD: *++top = variables[*pc++]; break;
      case STORE: variables[*pc++] = *top--; break;
      case ADD: top--; *top += top[1]; break;
      case SUB: top--; *top -= top[1]; break;
      case MUL: top--; *top *= top[1]; break;
      case AND: top--; *top &= top[1]; break;
      case SHR: top--; *top >>= top[1]; break;
      case LESS: top--; *top = *top < top[1]; break;
      case EQUAL: top--; *top = *top == top[1]; break;
      case DUP: top[1] = *top; top++; break;
      case DROP: top--; break;
      case SWAP: value = *top; *top = top[-1]; top[-1] = value; break;
      case JUMP: pc = start + *pc; break;
      case UNLESS: pc = *top-- ? pc + 1 : start + *pc; break;
      default: return;
    }
  }
}

static uint32_t work(void) {
  uint32_t first = 1 + next_random() % 50000;
  uint32_t variables[] = {[N] = first, [LIMIT] = first + 40, [TOTAL] = 0};
  interpret(code, variables);
  return variables[TOTAL];
}
