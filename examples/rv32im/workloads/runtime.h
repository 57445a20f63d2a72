/* What each workload needs: a start, a way to print its checksum, and seeded random numbers. */
#include <stddef.h>
#include <stdint.h>

static inline long system_call(long number, long first, long second, long third) {
  register long a7 __asm__("a7") = number, a0 __asm__("a0") = first;
  register long a1 __asm__("a1") = second, a2 __asm__("a2") = third;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a7), "r"(a1), "r"(a2) : "memory");
  return a0;
}

void *memset(void *to, int byte, size_t count) {
  for (volatile char *at = to; count > 0; count--) *at++ = byte;
  return to;
}

void *memcpy(void *to, const void *from, size_t count) {
  const char *source = from;
  for (volatile char *at = to; count > 0; count--) *at++ = *source++;
  return to;
}

static uint32_t seed = 2463534242u;

static inline uint32_t next_random(void) {
  seed ^= seed << 13;
  seed ^= seed >> 17;
  return seed ^= seed << 5;
}

/* Does one round of the work, and gives a checksum of it. */
static uint32_t work(void);

/* A number on standard input replaces the usual count of rounds. */
static uint32_t rounds_asked(void) {
  char digits[9];
  uint32_t rounds = 0;
  long count = system_call(63, 0, (long)digits, sizeof digits);
  for (long i = 0; i < count && digits[i] >= '0'; i++) rounds = rounds * 10 + digits[i] - '0';
  return rounds ? rounds : ROUNDS;
}

__attribute__((used)) static void run(void) {
  uint32_t sum = 0;
  for (uint32_t left = rounds_asked(); left > 0; left--) sum = sum * 31 + work();
  char line[9] = {[8] = '\n'};
  for (int i = 0; i < 8; i++) line[i] = "0123456789abcdef"[sum >> (28 - 4 * i) & 15];
  system_call(64, 1, (long)line, sizeof line);
  system_call(93, 0, 0, 0);
}

__asm__(".text\n.globl _start\n_start:\n.option push\n.option norelax\n"
        "la gp, __global_pointer$\n.option pop\nj run");
