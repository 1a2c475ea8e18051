/* The inner loops of the contraction hierarchy, which work on many lanes at once. lanes_template.h writes them once;
 * here they are compiled for each size of cell and of vector, and the processor picks at run time.
 *
 * A cell holds a length below BYWAY_TOO_LONG, or BYWAY_UNREACHED. So the sum of any two cells fits in one, and the sum
 * of two lengths is exact. A loop that would store a longer length says so, and the caller takes wider cells. */
#ifndef BYWAY_LANES_H
#define BYWAY_LANES_H

#include "portable.h"

#define BYWAY_UNREACHED(bytes) ((bytes) == 4 ? INT64_C(0x7fffffff) : BYWAY_INF)
#define BYWAY_TOO_LONG(bytes) ((BYWAY_UNREACHED(bytes) + 1) >> 1)
#define BYWAY_SLAB_BYTES 128 /* of one vertex's labels, for a range of depths */
#define BYWAY_ROW_BYTES 256  /* of one vertex's distances from a batch of sources */

/* An arc from below. Its tail's arcs start at `start`, and `count` of them lead higher than this one. */
typedef struct {
    int32_t start;
    uint32_t count : 31;
    uint32_t repeats : 1; /* the next arc from below has a tail with the same higher hubs */
} byway_lower;

/* Vertices are in preorder. The arcs of each lead up to its hubs, from the top down. */
typedef struct {
    int32_t *depth;
    int32_t *first;
    int32_t *hub_depth; /* by arc */
    int32_t *first_lower;
    byway_lower *lower;
} byway_shortcuts;

/* The slots of a pair's labels, the number of hubs that its ends share, and its row among the answers. */
typedef struct {
    int32_t slot[2];
    int32_t common;
    int32_t row;
} byway_pair;

/* What a batch of sources has lost, as rows of cells. The sum of the excesses is in two halves. */
enum { BYWAY_CHANGED, BYWAY_CUT, BYWAY_SUM, BYWAY_SUM_HIGH, BYWAY_WORST, BYWAY_TALLY_ROWS };

/* A walk from the top down in two metrics, before and after. Each arc has a cell for each, and each depth a row. */
typedef struct {
    byway_shortcuts arcs;
    const void *weights;
    const uint8_t *is_target;
    void *rows;
    void *tally; /* of the losses, and then of the gains */
    int64_t bar;
    int too_long;
} byway_walk;

typedef struct {
    void (*customise)(const byway_shortcuts *, int64_t vertex, const void *weights, void *row, void *scratch);
    int (*label)(const byway_shortcuts *, const void *weights, const int32_t *vertices, int64_t count,
                 const int32_t *slots, int64_t floor, void *rows, void *labels);
    int64_t (*meet)(byway_pair *pairs, int64_t count, int64_t floor, const void *up, const void *down, int64_t *best);
    int (*lift)(const byway_shortcuts *, int64_t vertex, const void *weights, void *rows);
    int64_t (*descend)(byway_walk *, int64_t start, int64_t stop, const void *seeds);
} byway_lanes;

#if BYWAY_BUILTINS
#define BYWAY_UNROLLED _Pragma("GCC unroll 16")
#else
#define BYWAY_UNROLLED
#endif

#define CELL uint32_t
#define NAME(name) byway_##name##_4
#include "lanes_template.h"
#define CELL int64_t
#define NAME(name) byway_##name##_8
#include "lanes_template.h"

#if BYWAY_BUILTINS && defined(__x86_64__) && !defined(_WIN32)
#define CELL uint32_t
#define NAME(name) byway_##name##_4_avx2
#define VECTOR 32
#define TARGET __attribute__((target("avx2")))
#include "lanes_template.h"
#define CELL int64_t
#define NAME(name) byway_##name##_8_avx2
#define VECTOR 32
#define TARGET __attribute__((target("avx2")))
#include "lanes_template.h"
#define CELL uint32_t
#define NAME(name) byway_##name##_4_avx512
#define VECTOR 64
#define TARGET __attribute__((target("avx512f")))
#include "lanes_template.h"
#define CELL int64_t
#define NAME(name) byway_##name##_8_avx512
#define VECTOR 64
#define TARGET __attribute__((target("avx512f")))
#include "lanes_template.h"
#define BYWAY_LANES_FOR(name, widest)                                   \
    (widest >= 64 && __builtin_cpu_supports("avx512f") ? &name##_avx512 \
     : widest >= 32 && __builtin_cpu_supports("avx2")  ? &name##_avx2   \
                                                       : &name)
#else
#define BYWAY_LANES_FOR(name, widest) ((void)widest, &name)
#endif

/* For cells of `bytes`, with vectors of at most `widest` bytes. */
static inline byway_lanes *byway_lanes_for(int64_t bytes, int64_t widest) {
    return bytes == 4 ? BYWAY_LANES_FOR(byway_lanes_4, widest) : BYWAY_LANES_FOR(byway_lanes_8, widest);
}

#endif
