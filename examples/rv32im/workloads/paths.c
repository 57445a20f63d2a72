/* Scattered memory: shortest paths over a grid, with a heap, and a hash table of the distances. */
#define ROUNDS 1200
#include "runtime.h"

#define SIDE 60
#define CELLS (SIDE * SIDE)
#define SLOTS 4096

typedef struct { uint32_t distance, cell; } Entry;

static uint8_t cost[CELLS];
static uint32_t best[CELLS], size;
static Entry heap[4 * CELLS];
static struct { uint32_t key, count; } table[SLOTS];

static void push(Entry entry) {
  uint32_t at = size++;
  for (; at > 0 && heap[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = entry;
}

static Entry pop(void) {
  Entry top = heap[0], last = heap[--size];
  uint32_t at = 0;
  for (uint32_t child; (child = 2 * at + 1) < size; at = child) {
    if (child + 1 < size && heap[child + 1].distance < heap[child].distance) child++;
    if (heap[child].distance >= last.distance) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
  return top;
}

static void visit(uint32_t cell, uint32_t distance) {
  if (distance + cost[cell] < best[cell]) push((Entry){best[cell] = distance + cost[cell], cell});
}

static uint32_t tally(uint32_t key) {
  uint32_t slot = key * 2654435761u >> 20;
  while (table[slot].count && table[slot].key != key) slot = (slot + 1) % SLOTS;
  table[slot].key = key;
  return ++table[slot].count;
}

static uint32_t work(void) {
  for (int i = 0; i < CELLS; i++) cost[i] = 1 + next_random() % 99, best[i] = ~0u;
  for (int i = 0; i < SLOTS; i++) table[i].count = 0;
  uint32_t sum = 0;
  for (visit(next_random() % CELLS, 0); size > 0;) {
    Entry here = pop();
    if (here.distance > best[here.cell]) continue;
    sum += tally(here.distance) * here.cell;
    if (here.cell % SIDE > 0) visit(here.cell - 1, here.distance);
    if (here.cell % SIDE < SIDE - 1) visit(here.cell + 1, here.distance);
    if (here.cell >= SIDE) visit(here.cell - SIDE, here.distance);
    if (here.cell < CELLS - SIDE) visit(here.cell + SIDE, here.distance);
  }
  return sum;
}
