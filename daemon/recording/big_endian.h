/* Reads numbers whose most significant octet comes first. */
#ifndef DAEMON_RECORDING_BIG_ENDIAN_H
#define DAEMON_RECORDING_BIG_ENDIAN_H

#include <stdint.h>

static inline unsigned big_endian_16(const uint8_t *octets)
{
    return (unsigned)octets[0] << 8 | octets[1];
}

static inline uint32_t big_endian_24(const uint8_t *octets)
{
    return (uint32_t)octets[0] << 16 | big_endian_16(octets + 1);
}

static inline uint32_t big_endian_32(const uint8_t *octets)
{
    return (uint32_t)octets[0] << 24 | big_endian_24(octets + 1);
}

#endif
