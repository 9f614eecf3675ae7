/* CAT048, edition 1.32: a radar's target reports. */
#ifndef CODEC_CATEGORIES_CAT048_H
#define CODEC_CATEGORIES_CAT048_H

#include "codec/asterix.h"
#include "codec/target_report.h"

struct cat048_report {
    struct {
        bool source;
    } has;
    uint16_t source; /* 010: SAC << 8 | SIC */
    struct target_report target;
};

/* See asterix_decode() and asterix_encode(). */
void cat048_decode(const struct asterix_record *record, struct cat048_report *report);
size_t cat048_encode(const struct cat048_report *report, uint8_t *block, size_t capacity);

#endif
