/* { dg-options "--passes=vrp -fdump-tree-vrp-details" } */
void use (int), never (void);

void masked (int a)
{
  switch (a & 6)
    {
    case 0: use (0); break;
    case 2: use (2); break;
    case 3: never (); break;
    case 4: use (4); break;
    case 6: use (6); break;
    case 8: never (); break;
    default: never ();
    }
}

/* { dg-final { scan-tree-dump-not {never \(\)} "vrp" } } */
/* { dg-final { scan-tree-dump-times {removing unreachable case label} 3 "vrp" } } */
/* { dg-final { scan-tree-dump-times {use \(} 4 "vrp" } } */
