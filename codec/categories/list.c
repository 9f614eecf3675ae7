/* Finds a table by its category's number. */
#include "codec/categories/list.h"

#include "codec/table.h"

#define ADDRESS_OF(table) &(table),
static const struct asterix_category *const categories[] = {ASTERIX_CATEGORIES(ADDRESS_OF)};

const struct asterix_category *asterix_category(unsigned number)
{
    for (size_t i = 0; i < ASTERIX_CATEGORY_COUNT; i++)
        if (categories[i]->number == number)
            return categories[i];
    return NULL;
}

const char *asterix_type_name(unsigned category, unsigned type)
{
    const struct asterix_category *table = asterix_category(category);
    const struct asterix_type *found = table ? asterix_find_type(table, type) : NULL;

    return found ? found->name : NULL;
}

bool asterix_open(struct asterix_reader *reader, const struct asterix_block *block,
                  struct asterix_error *error)
{
    return asterix_open_as(reader, asterix_category(block->category), block, error);
}

bool asterix_validate(const struct asterix_block *block, size_t *record_count,
                      struct asterix_error *error)
{
    struct asterix_reader reader;
    bool valid = asterix_open(&reader, block, error);

    if (record_count)
        *record_count = reader.record_count;
    return valid;
}
