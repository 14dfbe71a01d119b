/* exp and ln of a Wide. Each lane depends on itself alone, and is good to a few units in its last
 * digit. */
#pragma once

#include "base/wide.h"

#ifndef LANES
INLINE Wide exponential(Wide x) { return exp(x); }
INLINE Wide logarithm(Wide x) { return log(x); }
#else
#define LN_2 0.693147180559945309
/* A small whole number that is added to this stands in its last bits. */
#define WHOLE 0x1.8p52

typedef unsigned long long Digits __attribute__((vector_size(sizeof(Wide))));

/* For |x| < 700: 2^n e^r, by Taylor's series in r. */
INLINE Wide exponential(Wide x) {
    Wide whole = x * (1 / LN_2) + WHOLE, r = x - (whole - WHOLE) * LN_2, sum = spread(1);
    UNROLLED (k, 12)
        sum = 1 + sum * (r * (1.0 / (12 - k)));
    return (Wide)((Digits)sum + ((Digits)whole << 52));
}

/* For a normal x > 0, as 2^n m with m near 1: ln m = 2 artanh((m - 1) / (m + 1)), by its series. */
INLINE Wide logarithm(Wide x) {
    const Digits exponent = (Digits)(x * 1.4142135623730951) >> 52;
    Wide m = (Wide)((Digits)x - ((exponent - 1023) << 52)), s = (m - 1) / (m + 1), sum = {0};
    UNROLLED (k, 10)
        sum = sum * (s * s) + 2.0 / (19 - 2 * k);
    return ((Wide)(exponent + (Digits)spread(WHOLE)) - (WHOLE + 1023)) * LN_2 + s * sum;
}
#endif
