/* The list of categories, the items that belong to none, and errors in words. */
#include "codec/categories/cat007.h"
#include "codec/categories/cat014.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "codec/categories/table_macros.h"

#include <stdio.h>

static const struct asterix_category *const categories[] = {
    &cat048, &cat034, &cat017, &cat018, &cat007, &cat014,
};

static const struct asterix_field opaque = {.name = NAME("DATA"), .kind = FIELD_OCTETS};

const struct asterix_item asterix_sp = {NAME("SP"), ITEM_EXPLICIT, .field_count = 1,
                                        .fields = &opaque};
const struct asterix_item asterix_re = {NAME("RE"), ITEM_EXPLICIT, .field_count = 1,
                                        .fields = &opaque};
const struct asterix_item asterix_rfs = {NAME("RFS"), .shape = ITEM_RANDOM};

const struct asterix_category *asterix_category(unsigned number)
{
    for (size_t i = 0; i < sizeof categories / sizeof(void *); i++)
        if (categories[i]->number == number)
            return categories[i];
    return NULL;
}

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

const char *asterix_type_name(unsigned category, unsigned type)
{
    const struct asterix_category *table = asterix_category(category);
    const struct asterix_type *found = table ? asterix_find_type(table, type) : NULL;

    return found ? found->name : NULL;
}

const char *asterix_cause_text(enum asterix_cause cause)
{
    static const char *const texts[] = {
        [ASTERIX_OK] = "no error",
        [ASTERIX_BLOCK_TOO_SHORT] = "the block's length is under 3",
        [ASTERIX_BLOCK_TRUNCATED] = "the input ends inside the block",
        [ASTERIX_UNKNOWN_CATEGORY] = "there is no table for this category",
        [ASTERIX_FSPEC_TRUNCATED] = "the FSPEC runs past the end of the block",
        [ASTERIX_UNKNOWN_FRN] = "an FRN is given that has no item in the UAP",
        [ASTERIX_NO_UAP] = "the message type is missing or unknown, so no UAP applies",
        [ASTERIX_ITEM_TRUNCATED] = "the item runs past the end of the block",
        [ASTERIX_UNKNOWN_SUBFIELD] = "the item flags a subfield that is not defined",
        [ASTERIX_ZERO_LENGTH] = "the item's length is 0",
        [ASTERIX_UNKNOWN_TYPE] = "the message type is unknown",
        [ASTERIX_MISSING_ITEM] = "a mandatory item is missing",
        [ASTERIX_FORBIDDEN_ITEM] = "the item is not allowed in this type of message",
    };

    return (size_t)cause < COUNT_OF(texts) ? texts[cause] : "unknown cause";
}

const char *asterix_error_text(const struct asterix_error *error,
                               char text[ASTERIX_ERROR_TEXT_SIZE])
{
    char place[sizeof " at octet 18446744073709551615"] = "";
    const char *cause = asterix_cause_text(error->cause);

    if (error->offset > 0)
        snprintf(place, sizeof place, " at octet %zu", error->offset);
    if (error->item)
        snprintf(text, ASTERIX_ERROR_TEXT_SIZE, "I%03u/%s%s: %s", error->category, error->item,
                 place, cause);
    else
        snprintf(text, ASTERIX_ERROR_TEXT_SIZE, "CAT%03u%s: %s", error->category, place, cause);
    return text;
}
