/* The items that belong to no category, and look-ups in a table. */
#include "codec/table.h"

static const struct asterix_field opaque = {.name = ASTERIX_NAME("DATA"), .kind = FIELD_OCTETS};

const struct asterix_item asterix_sp = {ASTERIX_NAME("SP"), ITEM_EXPLICIT, .field_count = 1,
                                        .fields = &opaque};
const struct asterix_item asterix_re = {ASTERIX_NAME("RE"), ITEM_EXPLICIT, .field_count = 1,
                                        .fields = &opaque};
const struct asterix_item asterix_rfs = {ASTERIX_NAME("RFS"), .shape = ITEM_RANDOM};

const struct asterix_type *asterix_find_type(const struct asterix_category *category,
                                             unsigned number)
{
    for (size_t i = 0; i < category->type_count; i++)
        if (category->types[i].number == number)
            return &category->types[i];
    return NULL;
}

const struct asterix_uap *asterix_choose_uap(const struct asterix_category *category, unsigned type)
{
    const struct asterix_type *found =
        category->type_chooses_uap ? asterix_find_type(category, type) : NULL;

    return found ? found->uap : category->uap;
}
