/* The few operations that differ between compilers, each with a plain C fallback. */
#ifndef BYWAY_PORTABLE_H
#define BYWAY_PORTABLE_H

#include <stdint.h>
#include <string.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "byway's packed tables need a little-endian machine"
#endif

#if defined(__GNUC__) && !defined(BYWAY_PLAIN_C)
#define BYWAY_BUILTINS 1
#else
#define BYWAY_BUILTINS 0
#endif

#define BYWAY_INF INT64_C(0x3fffffffffffffff)

static inline void byway_prefetch(const void *address) {
#if BYWAY_BUILTINS
    __builtin_prefetch(address);
    /* GCC drops calls to a function that only prefetches, unless it has some other effect. */
    __asm__ __volatile__("");
#else
    (void)address;
#endif
}

/* For data that is read once, and should not push what is read often out of the cache. */
static inline void byway_prefetch_once(const void *address) {
#if BYWAY_BUILTINS
    __builtin_prefetch(address, 0, 0);
    __asm__ __volatile__("");
#else
    (void)address;
#endif
}

static inline int64_t byway_floor_log2(uint64_t value) {
#if BYWAY_BUILTINS
    return 63 - __builtin_clzll(value | 1);
#else
    int64_t log = 0;
    for (int shift = 32; shift; shift >>= 1)
        if (value >> shift) {
            value >>= shift;
            log += shift;
        }
    return log;
#endif
}

static inline uint64_t byway_load(const uint8_t *address) {
    uint64_t word;
    memcpy(&word, address, sizeof word);
    return word;
}

static inline void byway_store(uint8_t *address, uint64_t word) {
    memcpy(address, &word, sizeof word);
}

/* Adds a * b to the 128-bit number whose low and high words are sum[0] and sum[1]. */
static inline void byway_add_product(uint64_t *sum, uint64_t a, uint64_t b) {
    uint64_t low = a * b;
#if BYWAY_BUILTINS && defined(__SIZEOF_INT128__)
    uint64_t high = (uint64_t)(((unsigned __int128)a * b) >> 64);
#else
    uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    uint64_t high = a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
#endif
    sum[0] += low;
    sum[1] += high + (sum[0] < low);
}

#endif
