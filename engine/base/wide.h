/* Wide is as many doubles as a vector register holds, in the kernels, and one double elsewhere.
 * Arithmetic on it is written once, with C's operators. */
#pragma once

#include "base/simd.h"

#define INLINE static inline __attribute__((always_inline))

/* One compiled copy serves every caller, so a row gets the same bits whichever thread takes it. */
#define KERNEL static __attribute__((noinline)) void

/* Over axes, links or moments, whose count is known where a kernel is compiled. */
#define UNROLLED(k, count)                                                                         \
    _Pragma("GCC unroll 18") for (int k = 0, k##_end = (count); k < k##_end; k++)

#ifndef LANES
typedef double Wide;

INLINE Wide at_least(Wide x, double floor) { return greater(x, floor); }
INLINE Wide root(Wide x) { return sqrt(x); }
#else
typedef double Wide __attribute__((vector_size(LANES * sizeof(double))));
typedef long long Bits __attribute__((vector_size(sizeof(Wide))));

#if LANES > 2
#include <immintrin.h>
#endif

#if LANES == 8
#define ONE_BACK 7, 8, 9, 10, 11, 12, 13, 14
#define ONE_ON 1, 2, 3, 4, 5, 6, 7, 8
#elif LANES == 4
#define ONE_BACK 3, 4, 5, 6
#define ONE_ON 1, 2, 3, 4
#else
#define ONE_BACK 1, 2
#define ONE_ON 1, 2
#endif

#ifdef __clang__
#define SHUFFLED(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define SHUFFLED(a, b, lanes) __builtin_shuffle(a, b, (Bits){lanes})
#endif

/* Each lane's left neighbour, given the vector before; and its right one, given the vector after.
 */
INLINE Wide from_left(Wide before, Wide x) { return SHUFFLED(before, x, ONE_BACK); }
INLINE Wide from_right(Wide x, Wide after) { return SHUFFLED(x, after, ONE_ON); }

INLINE Wide spread(double x) { return x - (Wide){0}; }

INLINE Wide only_where(Bits chosen, Wide x) { return (Wide)((Bits)x & chosen); }

INLINE Wide choose(Bits chosen, Wide x, Wide otherwise) {
    return (Wide)(((Bits)x & chosen) | ((Bits)otherwise & ~chosen));
}

INLINE Wide magnitude(Wide x) { return only_where(~(Bits)spread(-0.0), x); }

INLINE Wide lane_numbers(void) {
    Wide lane;
    for (int k = 0; k < LANES; k++)
        lane[k] = k;
    return lane;
}

/* All of a vector, or its first `count` lanes if that is fewer. */
INLINE Bits first_lanes(int count) { return (Bits)(lane_numbers() < count); }

INLINE Bits lanes_from_bits(unsigned bits) {
    Bits bit;
    for (int k = 0; k < LANES; k++)
        bit[k] = 1 << k;
    return (bit & bits) != 0;
}

/* A bit for each lane, from its sign. */
INLINE unsigned lane_bits(Bits chosen) {
#if LANES == 8
    return _mm512_movepi64_mask((__m512i)chosen);
#elif LANES == 4
    return (unsigned)_mm256_movemask_pd((__m256d)chosen);
#else
    return (chosen[0] < 0 ? 1U : 0) | (chosen[1] < 0 ? 2U : 0);
#endif
}

INLINE bool any(Bits chosen) { return lane_bits(chosen) != 0; }

INLINE Wide at_least(Wide x, double floor) {
    Wide floors = spread(floor);
#if LANES == 8
    return _mm512_max_pd(x, floors);
#elif LANES == 4
    return _mm256_max_pd(x, floors);
#else
    return choose(x > floors, x, floors);
#endif
}

INLINE Wide root(Wide x) {
    for (int k = 0; k < LANES; k++)
        x[k] = sqrt(x[k]);
    return x;
}

INLINE double sum_of_lanes(Wide x) {
    double sum = 0;
    for (int k = 0; k < LANES; k++)
        sum += x[k];
    return sum;
}

INLINE void store(double *place, Wide x) { memcpy(place, &x, sizeof x); }
#endif

INLINE Wide between(Wide x, double low, double high) { return -at_least(-at_least(x, low), -high); }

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
