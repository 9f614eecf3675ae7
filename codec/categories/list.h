/* The categories that have a table, and what needs only the number of one. */
#ifndef CODEC_CATEGORIES_LIST_H
#define CODEC_CATEGORIES_LIST_H

#include "codec/parse.h"

/* The one list of the tables. A look-up tries them in this order, so the commonest come first. */
#define ASTERIX_CATEGORIES(EACH) \
    EACH(cat048)                 \
    EACH(cat034)                 \
    EACH(cat017)                 \
    EACH(cat018)                 \
    EACH(cat007)                 \
    EACH(cat014)

#define ASTERIX_DECLARE_TABLE(table) extern const struct asterix_category table;
ASTERIX_CATEGORIES(ASTERIX_DECLARE_TABLE)

#define ASTERIX_COUNT_TABLE(table) ASTERIX_INDEX_OF_##table,
enum {
    ASTERIX_CATEGORIES(ASTERIX_COUNT_TABLE) ASTERIX_CATEGORY_COUNT
};

/* NULL for a category without a table. */
const struct asterix_category *asterix_category(unsigned number);

/* Such as "GICB_extraction" or "track data"; NULL if the category has no such message type. */
const char *asterix_type_name(unsigned category, unsigned type);

/* asterix_open_as(), by the table for the block's CAT. */
bool asterix_open(struct asterix_reader *reader, const struct asterix_block *block,
                  struct asterix_error *error);

/*
 * Whether a complete block has a table and parses to its very end. Values and missing items play
 * no part, and a block without records is valid. `record_count` and `error` may be NULL.
 */
bool asterix_validate(const struct asterix_block *block, size_t *record_count,
                      struct asterix_error *error);

#endif
