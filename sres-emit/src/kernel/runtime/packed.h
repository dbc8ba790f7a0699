
/* A vector from as many of four numbers as it holds, and one of its lanes. The compiler cannot tell
 * where a hidden pointer points, so it loads what it is told to. */
#if $LANES > 2
$INLINE $V $gather(double a, double b, double c, double d) { $V v = {a, b, c, d}; return v; }
#elif $LANES == 2
$INLINE $V $gather(double a, double b, double c, double d) { (void)c, (void)d; return $pair(a, b); }
#else
$INLINE $V $gather(double a, double b, double c, double d) { (void)b, (void)c, (void)d; return a; }
#endif
#if $LANES > 1
#define $lane(a, k) (a)[(k) % $LANES]
$INLINE double *$hidden(double *p) { __asm__("" : "+r"(p)); return p; }
#else
#define $lane(a, k) (a)
#define $hidden(p) (p)
#endif
