/* Wide is as many doubles as a vector register holds, in the kernels, and one double elsewhere.
 * Arithmetic on it is written once, with C's operators. */
#pragma once

#include "base/simd.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))

#ifndef LANES
typedef double Wide;

INLINE Wide at_least(Wide x, double floor) { return greater(x, floor); }
#else
typedef double Wide __attribute__((vector_size(LANES * sizeof(double))));
typedef long long Bits __attribute__((vector_size(sizeof(Wide))));

#if LANES > 2
#include <immintrin.h>
#endif

#if LANES == 8
#define ONE_BACK 7, 8, 9, 10, 11, 12, 13, 14
#elif LANES == 4
#define ONE_BACK 3, 4, 5, 6
#else
#define ONE_BACK 1, 2
#endif

/* Each lane's left neighbour, given the vector before. */
INLINE Wide shifted(Wide before, Wide x) {
#ifdef __clang__
    return __builtin_shufflevector(before, x, ONE_BACK);
#else
    return __builtin_shuffle(before, x, (Bits){ONE_BACK});
#endif
}

INLINE Wide spread(double x) { return x - (Wide){0}; }

INLINE Wide only_where(Bits chosen, Wide x) { return (Wide)((Bits)x & chosen); }

/* All of a vector, or its first `count` lanes if that is fewer. */
INLINE Bits first_lanes(int count) {
    Bits lane;
    for (int k = 0; k < LANES; k++)
        lane[k] = k;
    return (Bits)(lane < count);
}

INLINE bool any(Bits chosen) {
#if LANES == 8
    return _mm512_movepi64_mask((__m512i)chosen) != 0;
#elif LANES == 4
    return _mm256_movemask_pd((__m256d)chosen) != 0;
#else
    return (chosen[0] | chosen[1]) < 0;
#endif
}

INLINE Wide at_least(Wide x, double floor) {
    Wide floors = spread(floor);
#if LANES == 8
    return _mm512_max_pd(x, floors);
#elif LANES == 4
    return _mm256_max_pd(x, floors);
#else
    Bits above = (Bits)(x > floors);
    return (Wide)(((Bits)x & above) | ((Bits)floors & ~above));
#endif
}

INLINE void store(double *place, Wide x) { memcpy(place, &x, sizeof x); }
#endif

/* 1 / a and 1 / b, for the price of one division. */
INLINE void invert_both(Wide *a, Wide *b) {
    Wide inverse = 1 / (*a * *b), first = *a;
    *a = inverse * *b;
    *b = inverse * first;
}

INLINE Wide load(const double *place) {
    Wide x;
    memcpy(&x, place, sizeof x);
    return x;
}
