/* { dg-do run } */
/* { dg-options "--plugin=../../../examples/switch-table.ts --passes=ccp,mergephi,switch-table -fdump-tree-switch-table-details" } */

int days (int m) { switch (m) { case 2: return 28; case 4: case 6: return 30; case 1: case 3: case 5: return 31; } return -1; }
const char *sign (signed char c) { switch (c) { case -128: return "least"; case -127 ... -126: return "low"; default: return "other"; } }
int far (int n) { switch (n) { case 1: return 5; case 2: return 7; case 1000: return 9; } return 0; }
int varies (int n, int k) { switch (n) { case 1: return 5; case 2: return k; case 3: return 9; } return 0; }

int main (void)
{
  int sum = 0;
  for (int m = -1; m < 9; m++) sum += days (m) + far (m) + varies (m, 1);
  return sum != 204 || sign (-128)[1] != 'e' || sign (-126)[1] != 'o' || sign (127)[1] != 't';
}

/* { dg-final { scan-tree-dump-times "converted to a table" 2 "switch-table" } } */
/* { dg-final { scan-tree-dump-times "too far apart" 1 "switch-table" } } */
/* { dg-final { scan-tree-dump-times "not constant" 1 "switch-table" } } */
