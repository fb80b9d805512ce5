/* Heavy in calls and in accesses through pointers: a quicksort, then a search tree on the heap. */
#include <stdio.h>
#include <stdlib.h>

struct node { struct node *child[2]; int key; };

static void sort(int *items, int low, int high) {
  if (low >= high) return;
  int pivot = items[(low + high) / 2], i = low, j = high;
  while (i <= j) {
    while (items[i] < pivot) i++;
    while (items[j] > pivot) j--;
    if (i > j) break;
    int item = items[i];
    items[i++] = items[j];
    items[j--] = item;
  }
  sort(items, low, j);
  sort(items, i, high);
}

static void insert(struct node **at, int key) {
  while (*at) at = &(*at)->child[key > (*at)->key];
  *at = calloc(1, sizeof **at);
  (*at)->key = key;
}

static int fell(struct node *tree) {
  if (!tree) return 0;
  int left = fell(tree->child[0]), right = fell(tree->child[1]);
  free(tree);
  return 1 + (left > right ? left : right);
}

int main(int argc, char **argv) {
  enum { COUNT = 4000 };
  static int items[COUNT];
  unsigned state = 1, sum = 0;
  for (int round = atoi(argv[argc - 1]) / 100; round > 0; round--) {
    struct node *tree = NULL;
    for (int i = 0; i < COUNT; i++) items[i] = (state = state * 1664525 + 1013904223) >> 8;
    for (int i = 0; i < COUNT / 4; i++) insert(&tree, items[i]);
    sort(items, 0, COUNT - 1);
    sum += items[COUNT / 2] + fell(tree);
  }
  printf("%u\n", sum);
  return 0;
}
