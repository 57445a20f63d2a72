/* Makes system calls that succeed and that fail, and writes each result as a word. */
static long call(long number, long first, const void *second, long third) {
  register long a7 __asm__("a7") = number, a0 __asm__("a0") = first;
  register long a1 __asm__("a1") = (long)second, a2 __asm__("a2") = third;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a7), "r"(a1), "r"(a2) : "memory");
  return a0;
}

static void show(long value) { call(64, 1, &value, 4); }

void _start(void) {
  char buffer[16];
  show(call(64, 2, "to \xff\xfe stderr", 12));
  show(call(64, 1, "\xc3", 1));
  show(call(64, 1, "", 0));
  show(call(64, 77, "x", 1));
  show(call(64, 1, 0, 4));
  show(call(64, 1, buffer, -1));
  show(call(63, 77, buffer, 1));
  show(call(63, 0, 0, 1));
  show(call(63, 0, buffer, 0));
  for (int size = 1; size < 16; size *= 3) {
    long count = call(63, 0, buffer, size);
    show(count);
    call(64, 1, buffer, count);
  }
  show(call(63, 0, buffer, 1));
  show(call(4321, 0, 0, 0));

  char *start = (char *)call(214, 0, 0, 0);
  show((char *)call(214, (long)(start + 10001), 0, 0) - start);
  start[10000] = start[5] = 7;
  show((char *)call(214, 4096, 0, 0) - start);
  show((char *)call(214, (long)(start + 10), 0, 0) - start);
  show((char *)call(214, (long)(start + 20000), 0, 0) - start);
  show(start[10000] * 16 + start[5]);
  call(94, 0x1234, 0, 0);
}
