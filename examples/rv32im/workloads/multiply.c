/* Multiplication and division: long products, their remainders, matrices, and powers modulo a prime. */
#define ROUNDS 1200
#include "runtime.h"

#define LIMBS 128
#define SIDE 36
static uint32_t a[LIMBS], b[LIMBS], product[2 * LIMBS];
static int32_t m[SIDE][SIDE], n[SIDE][SIDE], result[SIDE][SIDE];

static void long_product(void) {
  for (int i = 0; i < 2 * LIMBS; i++) product[i] = 0;
  for (int i = 0; i < LIMBS; i++) {
    uint64_t carry = 0;
    for (int j = 0; j < LIMBS; j++) {
      carry += (uint64_t)a[i] * b[j] + product[i + j];
      product[i + j] = carry;
      carry >>= 32;
    }
    product[i + LIMBS] = carry;
  }
}

static uint32_t long_remainder(uint32_t divisor) {
  uint32_t rest = 0;
  for (int i = 2 * LIMBS - 1; i >= 0; i--) {
    rest = (rest << 16 | product[i] >> 16) % divisor;
    rest = (rest << 16 | (product[i] & 0xffff)) % divisor;
  }
  return rest;
}

/* The entries have 16 bits after the point. */
static void matrix_product(void) {
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++) {
      int64_t sum = 0;
      for (int k = 0; k < SIDE; k++) sum += (int64_t)m[i][k] * n[k][j];
      result[i][j] = sum >> 16;
    }
}

static uint32_t power(uint32_t base, uint32_t exponent, uint32_t modulus) {
  uint32_t value = 1;
  for (base %= modulus; exponent; exponent >>= 1, base = base * base % modulus)
    if (exponent & 1) value = value * base % modulus;
  return value;
}

static uint32_t work(void) {
  for (int i = 0; i < LIMBS; i++) a[i] = next_random(), b[i] = next_random();
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++) m[i][j] = (int32_t)next_random() >> 12, n[i][j] = (int32_t)seed >> 13;
  long_product();
  matrix_product();
  uint32_t sum = 0;
  for (uint32_t i = 0; i < SIDE; i++) {
    uint32_t divisor = 60001 + 2 * i;
    sum = sum * 33 + power(long_remainder(divisor), next_random(), divisor) + result[i][i] / (int32_t)divisor;
  }
  return sum;
}
