/* Calls through pointers: a merge sort and a binary search of records, under four orderings. */
#define ROUNDS 1200
#include "runtime.h"

typedef struct { int32_t key; uint16_t group, rank; } Record;
typedef int (*Order)(const Record *, const Record *);

#define COUNT 2500
static Record records[COUNT], spare[COUNT];

static int by_key(const Record *a, const Record *b) { return (a->key > b->key) - (a->key < b->key); }
static int by_key_down(const Record *a, const Record *b) { return by_key(b, a); }
static int by_group(const Record *a, const Record *b) {
  return a->group != b->group ? a->group - b->group : by_key(a, b);
}
static int by_rank(const Record *a, const Record *b) { return a->rank - b->rank; }

static Order volatile orders[] = {by_key, by_group, by_key_down, by_rank};

static void sort(Record *items, int count, Order order) {
  if (count < 2) return;
  int half = count / 2, left = 0, right = half, done = 0;
  sort(items, half, order);
  sort(items + half, count - half, order);
  while (left < half && right < count)
    spare[done++] = order(&items[right], &items[left]) < 0 ? items[right++] : items[left++];
  while (left < half) spare[done++] = items[left++];
  for (int i = 0; i < done; i++) items[i] = spare[i];
}

static int find(const Record *wanted, Order order) {
  int low = 0, high = COUNT;
  while (low < high) {
    int middle = (low + high) / 2;
    if (order(&records[middle], wanted) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

static uint32_t work(void) {
  Order order = orders[next_random() % 4];
  for (int i = 0; i < COUNT; i++)
    records[i] = (Record){next_random(), next_random() % 40, next_random()};
  sort(records, COUNT, order);
  uint32_t sum = 0;
  for (int i = 0; i < COUNT; i += 3) sum = sum * 7 + find(&records[i], order) + records[i].rank;
  return sum;
}
