/* Defined only under -ftrivial-auto-var-init=zero. */
int main (void)
{
  int array[40];
  volatile int index = 3;
  array[0] = 1;
  __builtin_printf ("%d\n", array[index]);
}
