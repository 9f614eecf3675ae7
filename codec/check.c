/* Only the flags in `has` and the message type count; no other value is judged. */
#include "codec/check.h"

#include "codec/field.h"

static const struct asterix_item *first_missing(const struct asterix_category *category,
                                                const struct asterix_item *const *mandatory,
                                                const void *message)
{
    for (; mandatory && *mandatory; mandatory++)
        if (!item_is_flagged(category, *mandatory, message))
            return *mandatory;
    return NULL;
}

static bool is_listed(const struct asterix_item *const *list, const struct asterix_item *item)
{
    for (; list && *list; list++)
        if (*list == item)
            return true;
    return false;
}

static const struct asterix_item *first_forbidden(const struct asterix_category *category,
                                                  const struct asterix_type *type,
                                                  const struct asterix_uap *uap,
                                                  const void *message)
{
    for (size_t i = 0; i < uap->length; i++) {
        const struct asterix_item *item = uap->items[i];

        if (item_is_flagged(category, item, message) && !is_listed(category->mandatory, item) &&
            !is_listed(type->mandatory, item) && !is_listed(type->optional, item))
            return item;
    }
    return NULL;
}

static enum asterix_cause find_fault(const struct asterix_category *category, const void *message,
                                     const struct asterix_item **item)
{
    *item = first_missing(category, category->mandatory, message);
    if (*item)
        return ASTERIX_MISSING_ITEM;
    if (!category->type_item)
        return ASTERIX_OK;

    unsigned number = (unsigned)field_from_member(&category->type_item->fields[0], message);
    const struct asterix_type *type = asterix_find_type(category, number);
    if (!type) {
        *item = category->type_item;
        return ASTERIX_UNKNOWN_TYPE;
    }
    *item = first_missing(category, type->mandatory, message);
    if (*item)
        return ASTERIX_MISSING_ITEM;

    /* A structure can also flag the items of the category's other UAPs. */
    const struct asterix_uap *searched = NULL;
    for (size_t i = 0; i < category->type_count && !*item; i++) {
        const struct asterix_uap *uap = asterix_choose_uap(category, category->types[i].number);

        if (uap != searched)
            *item = first_forbidden(category, type, uap, message);
        searched = uap;
    }
    return *item ? ASTERIX_FORBIDDEN_ITEM : ASTERIX_OK;
}

bool asterix_check(const struct asterix_category *category, const void *message,
                   struct asterix_error *error)
{
    const struct asterix_item *item;
    enum asterix_cause cause = find_fault(category, message, &item);

    if (error)
        *error = (struct asterix_error){cause, category->number, item ? item->name.text : NULL, 0};
    return cause == ASTERIX_OK;
}
