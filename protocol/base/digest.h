/* Hashes of numbers, the same on every machine. They reveal differences, not forgeries. */
#ifndef PROTOCOL_BASE_DIGEST_H
#define PROTOCOL_BASE_DIGEST_H

#include <stdint.h>

/* FNV-1a. */
#define DIGEST_START UINT64_C(0xcbf29ce484222325)

static inline uint64_t digest_add(uint64_t digest, uint64_t value)
{
    for (int shift = 0; shift < 64; shift += 8)
        digest = (digest ^ (value >> shift & 0xff)) * UINT64_C(0x100000001b3);
    return digest;
}

/* One of 2^`bits` buckets. Keys such as addresses are given out in blocks, so they are mixed. */
static inline uint32_t digest_bucket(uint32_t key, unsigned bits)
{
    return key * UINT32_C(0x9e3779b1) >> (32 - bits);
}

#endif
