/* Bytes: makes text, packs it with back-references, unpacks it, and takes its CRC. */
#define ROUNDS 1200
#include "runtime.h"

#define SIZE 16384
static uint8_t text[SIZE + 16], packed[2 * SIZE], copy[SIZE + 16];
static uint16_t last_seen[4096];
static uint32_t crc_table[256];

static const char *const WORDS[] = {
    "the ", "loom ", "weaves ", "a ", "thread ", "of ", "code, ", "and ",
    "every ", "machine ", "runs ", "it.\n", "warp ", "weft ", "shuttle ", "in ",
};

static void write_text(void) {
  for (int at = 0; at < SIZE;) {
    uint32_t choice = next_random();
    for (const char *word = WORDS[choice % 16]; *word;) text[at++] = *word++;
    if (choice % 80 < 9) text[at++] = 'A' + choice % 26;
  }
}

/* A byte below 128 stands for itself. Any other is a length, and a distance follows it. */
static int pack(void) {
  int size = 0;
  for (int i = 0; i < 4096; i++) last_seen[i] = 0;
  for (int at = 0; at < SIZE;) {
    uint32_t hash = (text[at] << 8 ^ text[at + 1] << 4 ^ text[at + 2]) & 4095;
    int from = last_seen[hash], length = 0;
    last_seen[hash] = at;
    while (from < at && at + length < SIZE && length < 127 && text[from + length] == text[at + length])
      length++;
    if (length < 4) {
      packed[size++] = text[at++];
      continue;
    }
    packed[size++] = 128 | length;
    packed[size++] = at - from;
    packed[size++] = (at - from) >> 8;
    at += length;
  }
  return size;
}

static void unpack(int size) {
  uint8_t *out = copy;
  for (const uint8_t *in = packed; in < packed + size; in++) {
    if (*in < 128) {
      *out++ = *in;
      continue;
    }
    const uint8_t *from = out - (in[1] | in[2] << 8);
    for (int left = *in & 127; left > 0; left--) *out++ = *from++;
    in += 2;
  }
}

static uint32_t crc(const uint8_t *bytes) {
  for (uint32_t i = crc_table[1] ? 256 : 0; i < 256; i++) {
    uint32_t entry = i;
    for (int bit = 0; bit < 8; bit++) entry = entry >> 1 ^ (entry & 1 ? 0xedb88320 : 0);
    crc_table[i] = entry;
  }
  uint32_t sum = ~0u;
  for (int i = 0; i < SIZE; i++) sum = sum >> 8 ^ crc_table[(sum ^ bytes[i]) & 255];
  return ~sum;
}

static uint32_t work(void) {
  write_text();
  int size = pack();
  unpack(size);
  return crc(text) == crc(copy) ? crc(copy) + size : 0;
}
