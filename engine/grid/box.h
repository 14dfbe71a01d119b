/* Ranges of positions, and boxes of them. */
#pragma once

#include "base/base.h"

typedef struct Span {
    int first, end;
} Span;

/* From `low` up to but not including `high`. */
typedef struct Box {
    int low[3], high[3];
} Box;

#define FOR_BOX(at, box)                                                                           \
    for (int at[3] = {(box).low[0], (box).low[1], (box).low[2]}; at[2] < (box).high[2];            \
         step_in_box(at, &(box)))

static inline void step_in_box(int at[3], const Box *box) {
    for (int axis = 0; ++at[axis] >= box->high[axis] && axis < 2; axis++)
        at[axis] = box->low[axis];
}
static inline bool is_in_box(const Box *box, const int at[3]) {
    bool inside = true;
    for (int axis = 0; axis < 3; axis++)
        inside &= at[axis] >= box->low[axis] && at[axis] < box->high[axis];
    return inside;
}
static inline Box common_part(Box box, Box other) {
    bool empty = false;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = larger(box.low[axis], other.low[axis]);
        box.high[axis] = smaller(box.high[axis], other.high[axis]);
        empty |= box.low[axis] >= box.high[axis];
    }
    return empty ? (Box){{0}, {0}} : box;
}
static inline int64_t volume_of(Box box) {
    return (int64_t)(box.high[0] - box.low[0]) * (box.high[1] - box.low[1]) *
           (box.high[2] - box.low[2]);
}

/* The section that lies at k along an axis. */
static inline Box section_of(Box box, int axis, int k) {
    box.low[axis] = k;
    box.high[axis] = k + 1;
    return box;
}
static inline Span overlap_of(Span a, Span b) {
    return (Span){larger(a.first, b.first), smaller(a.end, b.end)};
}

static inline Span span_of(Box box, int axis) { return (Span){box.low[axis], box.high[axis]}; }

static inline Span hull_of(Span a, Span b) {
    return (Span){smaller(a.first, b.first), larger(a.end, b.end)};
}

/* A span that may leave out a gap, as the positions round a periodic seam do. */
typedef struct Interval {
    int first, end;
    Span gap;
} Interval;

static inline bool is_in_interval(Interval interval, int k) {
    return k >= interval.first && k < interval.end &&
           (k < interval.gap.first || k >= interval.gap.end);
}
static inline int next_in(Interval interval, int k) {
    return k + 1 == interval.gap.first ? interval.gap.end : k + 1;
}
