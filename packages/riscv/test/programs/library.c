/* With picolibc: formatted input and output, the heap, longjmp, deep recursion, and code made at run time. */
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long call(long number, long first, void *second, long third) {
  register long a7 __asm__("a7") = number, a0 __asm__("a0") = first;
  register long a1 __asm__("a1") = (long)second, a2 __asm__("a2") = third;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a7), "r"(a1), "r"(a2) : "memory");
  return a0;
}

static int put(char c, FILE *file) { return call(64, 1, &c, 1) == 1 ? c : EOF; }
static int get(FILE *file) {
  unsigned char c;
  return call(63, 0, &c, 1) == 1 ? c : _FDEV_EOF;
}
static FILE console = FDEV_SETUP_STREAM(put, get, NULL, _FDEV_SETUP_RW);
FILE *const stdin = &console, *const stdout = &console, *const stderr = &console;

void _exit(int status) {
  for (;;) call(93, status, 0, 0);
}

static jmp_buf escape;
static int greeting_count = 3;

__attribute__((noipa)) static int dive(int depth) {
  if (depth == 0) longjmp(escape, 42);
  return dive(depth - 1) * depth - 1;
}

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(void) {
  int count = 0, *numbers = malloc(16 * sizeof *numbers);
  while (count < 16 && scanf("%d", &numbers[count]) == 1) count++;
  qsort(numbers, count, sizeof *numbers, ascending);
  for (int i = 0; i < count; i++) printf("%d ", numbers[i]);

  int caught = setjmp(escape);
  if (!caught) dive(20000);
  printf("| %d %d |", caught, greeting_count);

  /* `addi a0, a0, n` and `ret`, with another n each time. */
  static volatile uint32_t code[2] = {0, 0x00008067};
  int total = 0;
  for (uint32_t n = 1; n <= 100; n++) {
    code[0] = n << 20 | 0x00050513;
    __asm__ volatile(".word 0x0000100f" ::: "memory");
    total = ((int (*)(int))code)(total);
  }
  printf(" %d\n", total);
  return 3;
}
