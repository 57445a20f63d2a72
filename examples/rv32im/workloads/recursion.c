/* Recursion: eight queens, Takeuchi's function, and a search tree that is built and walked. */
#define ROUNDS 1200
#include "runtime.h"

static int queens(uint32_t all, uint32_t columns, uint32_t left, uint32_t right) {
  if (columns == all) return 1;
  int count = 0;
  for (uint32_t open = all & ~(columns | left | right); open; open &= open - 1) {
    uint32_t bit = open & -open;
    count += queens(all, columns | bit, (left | bit) << 1, (right | bit) >> 1);
  }
  return count;
}

static int tak(int x, int y, int z) {
  return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
}

typedef struct Node { struct Node *left, *right; uint32_t key; } Node;

#define NODES 1500
static Node nodes[NODES];

static Node *insert(Node *tree, Node *node) {
  if (!tree) return node;
  if (node->key < tree->key) tree->left = insert(tree->left, node);
  else tree->right = insert(tree->right, node);
  return tree;
}

static uint32_t fold(const Node *tree, uint32_t depth) {
  return tree ? fold(tree->left, depth + 1) * 3 + (tree->key ^ depth) + fold(tree->right, depth + 1) : 1;
}

static uint32_t work(void) {
  Node *tree = 0;
  for (int i = 0; i < NODES; i++) {
    nodes[i] = (Node){0, 0, next_random()};
    tree = insert(tree, &nodes[i]);
  }
  int shift = next_random() % 8;
  return fold(tree, 0) + queens((256 << shift % 2) - 1, 0, 0, 0) + tak(17 + shift, 11 + shift, 5 + shift);
}
