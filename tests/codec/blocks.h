/* Blocks written in hex, for the codec's tests. */
#ifndef TESTS_CODEC_BLOCKS_H
#define TESTS_CODEC_BLOCKS_H

#include "codec/asterix.h"

/* Puts a header before records in hex, which may have spaces. Good until the next call. */
struct asterix_block block_of(uint8_t category, const char *records);

/* The one record of a block, which must parse. */
struct asterix_record only_record(const struct asterix_category *category,
                                  struct asterix_block block);

/* Asserts that a message encodes to this record. */
void assert_encodes_to(const struct asterix_category *category, const void *message,
                       const char *record);

#endif
