/* FNV-1a over numbers, the same on every machine. It reveals differences, not forgeries. */
#ifndef PROTOCOL_DIGEST_H
#define PROTOCOL_DIGEST_H

#include <stdint.h>

#define DIGEST_START UINT64_C(0xcbf29ce484222325)

static inline uint64_t digest_add(uint64_t digest, uint64_t value)
{
    for (int shift = 0; shift < 64; shift += 8)
        digest = (digest ^ (value >> shift & 0xff)) * UINT64_C(0x100000001b3);
    return digest;
}

#endif
