/* The scan of hub labels. It is plain C in lanes of fixed length, which compilers turn into vector
 * instructions. On x86 it is also compiled for AVX2 and AVX-512, and the processor picks at run time. */
#ifndef BYWAY_SCAN_H
#define BYWAY_SCAN_H

#include "portable.h"

/* "Cut off" in a label of 4 bytes and of 8. A label plus an offset is less than half of it. */
#define BYWAY_FAR(bytes) ((bytes) == 4 ? INT64_C(0x3fffffff) : INT64_C(0x1fffffffffffffff))

/* The ways between one end of a query and the core: the first has the most hubs, the second may have none.
 * The scan reads both labels as far as the first one goes, and up to 64 bytes beyond. */
typedef struct {
    const uint8_t *label[2];
    int64_t offset[2];
    int32_t count[2];
    int32_t node[2];
} byway_ways;

/* A hub, by its depth, with the intact length through it and through the hub that comes next.
 * Hubs are taken in the order of (length, depth). */
typedef struct {
    int64_t length;
    int64_t depth;
    int64_t next;
} byway_choice;

typedef void (*byway_scan)(const byway_ways *, int64_t, byway_choice *);

#define BYWAY_MIN(a, b) ((a) < (b) ? (a) : (b))
#define BYWAY_MAX(a, b) ((a) > (b) ? (a) : (b))
/* A choice with no branch, which every compiler can do for all lanes at once. */
#define BYWAY_PICK(type, test, a, b) (((a) & -(type)(test)) | ((b) & ~-(type)(test)))
/* Sums are unsigned, so that damaged labels cannot overflow. */
#define BYWAY_ADD(type, a, b) ((type)((u##type)(a) + (u##type)(b)))
#define BYWAY_WAY(type, ways, way) BYWAY_ADD(type, ((const type *)(ways).label[way] + first)[lane], (ways).offset[way])

/* The shorter of an end's two ways to one hub. */
#define BYWAY_HALF(type, ways, half)                                                               \
    type half = BYWAY_PICK(type, depth[lane] < (type)(ways).count[1], BYWAY_WAY(type, ways, 1), far); \
    half = BYWAY_MIN(half, far);                                                                   \
    half = BYWAY_MIN(half, BYWAY_WAY(type, ways, 0));

/* Defines a scan, which moves `choice` on to the next of `count` hubs, or to a depth of -1. */
#define BYWAY_DEFINE_SCAN(name, type, bytes, target)                                               \
    target static void name(const byway_ways *ends, int64_t count, byway_choice *choice) {         \
        enum { LANES = bytes / sizeof(type) };                                                     \
        const type far = (type)BYWAY_FAR(sizeof(type)), hubs = (type)count;                        \
        const type floor = (type)choice->length, passed = (type)choice->depth;                     \
        type least[LANES], second[LANES], where[LANES], depth[LANES];                              \
        for (int lane = 0; lane < LANES; lane++)                                                   \
            least[lane] = second[lane] = far, where[lane] = -1, depth[lane] = lane;                \
        for (int64_t first = 0; first < count; first += LANES)                                     \
            for (int lane = 0; lane < LANES; lane++) {                                             \
                BYWAY_HALF(type, ends[0], after)                                                   \
                BYWAY_HALF(type, ends[1], before)                                                  \
                type sum = BYWAY_ADD(type, before, after), own = least[lane];                      \
                type is_left = (sum >= floor + (depth[lane] <= passed)) & (depth[lane] < hubs);    \
                sum = BYWAY_PICK(type, is_left, sum, far);                                         \
                type loser = BYWAY_MAX(sum, own);                                                  \
                second[lane] = BYWAY_MIN(second[lane], loser);                                     \
                where[lane] = BYWAY_PICK(type, sum < own, depth[lane], where[lane]);               \
                least[lane] = BYWAY_MIN(sum, own);                                                 \
                depth[lane] += LANES;                                                              \
            }                                                                                      \
        type length = far, hub = far, next = far;                                                  \
        for (int lane = 0; lane < LANES; lane++)                                                   \
            length = BYWAY_MIN(length, least[lane]);                                               \
        for (int lane = 0; lane < LANES; lane++) {                                                 \
            type own = BYWAY_PICK(type, least[lane] == length, where[lane], far);                  \
            hub = BYWAY_MIN(hub, own);                                                             \
        }                                                                                          \
        for (int lane = 0; lane < LANES; lane++) {                                                 \
            type own = BYWAY_PICK(type, where[lane] == hub, second[lane], least[lane]);            \
            next = BYWAY_MIN(next, own);                                                           \
        }                                                                                          \
        choice->length = length, choice->depth = hub, choice->next = next == far ? BYWAY_INF : next; \
    }

BYWAY_DEFINE_SCAN(byway_scan_4, int32_t, 16, )
BYWAY_DEFINE_SCAN(byway_scan_8, int64_t, 16, )

#if BYWAY_BUILTINS && defined(__x86_64__) && !defined(_WIN32)
BYWAY_DEFINE_SCAN(byway_scan_4_avx2, int32_t, 32, __attribute__((target("avx2"))))
BYWAY_DEFINE_SCAN(byway_scan_8_avx2, int64_t, 32, __attribute__((target("avx2"))))
BYWAY_DEFINE_SCAN(byway_scan_4_avx512, int32_t, 64, __attribute__((target("avx512f"))))
BYWAY_DEFINE_SCAN(byway_scan_8_avx512, int64_t, 64, __attribute__((target("avx512f"))))
#define BYWAY_SCAN_FOR(name, widest)                                   \
    (widest >= 64 && __builtin_cpu_supports("avx512f") ? name##_avx512 \
     : widest >= 32 && __builtin_cpu_supports("avx2")  ? name##_avx2   \
                                                       : name)
#else
#define BYWAY_SCAN_FOR(name, widest) ((void)widest, name)
#endif

/* For cells of `bytes`, with vectors of at most `widest` bytes. */
static inline byway_scan byway_scan_for(int64_t bytes, int64_t widest) {
    return bytes == 4 ? BYWAY_SCAN_FOR(byway_scan_4, widest) : BYWAY_SCAN_FOR(byway_scan_8, widest);
}

#endif
