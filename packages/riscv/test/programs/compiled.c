/* What gcc -S has to spell: a jump table, data of each kind, a thread's variable, and a far branch. */
static const char *const names[] = {"zero", "one", "two"};
static short counts[40];
__thread int calls = 2;
double half = 0.5;

__attribute__((noipa)) static int pick(int n) {
  calls++;
  switch (n) {
    case 0: return names[calls % 3][1];
    case 1: return ++counts[calls];
    case 2: return ((volatile int *)&half)[1] >> 24;
    case 3: return -n * calls;
    case 4: return 1000 / calls;
    default: return 7;
  }
}

int main(void) {
  volatile int sum = 0;
  for (int n = 0; n < 6; n++) {
    sum += pick(n);
    __asm__ volatile(".rept 1100\n\tnop\n\t.endr");
  }
  return sum;
}
