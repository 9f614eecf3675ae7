/* Errors in words. */
#include "codec/error.h"

#include "codec/base.h"

#include <stdio.h>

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
