/* GCC 15 */
#include <stdio.h>
#include <stdlib.h>
struct V { int n; int a[] __attribute__((counted_by(n))); };
int sum(struct V *v){int s=0; for(int i=0;i<v->n;i++) s+=v->a[i]; return s;}
int main(void){ struct V *v=malloc(sizeof *v+16); v->n=4; for(int i=0;i<4;i++) v->a[i]=i; printf("%d\n",sum(v)); return 0;}
