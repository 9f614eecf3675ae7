#include "daemon/modesctl/base/filter.h"

#include "codec/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Marks a source given as a bare SIC, which is all that CAT014 has. */
enum {
    SIC_ONLY = 1 << 16
};

static bool parse_octet(const char *text, uint32_t *value)
{
    if (!text[0] || text[strspn(text, "0123456789")] || strlen(text) > 3)
        return false;
    *value = (uint32_t)strtoul(text, NULL, 10);
    return *value <= UINT8_MAX;
}

static bool parse_category(const char *text, uint32_t *value)
{
    return parse_octet(text + (strncasecmp(text, "cat", 3) == 0 ? 3 : 0), value);
}

static bool parse_source(const char *text, uint32_t *value)
{
    uint16_t node;

    if (text_to_node(text, &node))
        *value = node;
    else if (parse_octet(text, value))
        *value |= SIC_ONLY;
    else
        return false;
    return true;
}

static const struct {
    const char *option, *expected;
    bool (*parse)(const char *text, uint32_t *value);
} kinds[FILTER_KINDS] = {
    [FILTER_CATEGORY] = {"--category", "a number from 0 to 255", parse_category},
    [FILTER_SOURCE] = {"--source", "SAC/SIC in decimal, such as 20/4", parse_source},
    [FILTER_ADDRESS] = {"--address", "six hex digits", text_to_address},
};

bool filter_add(struct filter *filter, const struct invocation *invocation, enum filter_kind kind,
                const char *text)
{
    struct filter_list *list = &filter->lists[kind];

    do {
        int length = (int)strcspn(text, ",");
        char word[16];

        if (list->count == FILTER_VALUES) {
            command_misuse(invocation, "%s takes at most %d values", kinds[kind].option,
                           FILTER_VALUES);
            return false;
        }
        snprintf(word, sizeof word, "%.*s", length, text);
        if (!kinds[kind].parse(word, &list->values[list->count++])) {
            command_misuse(invocation, "%s takes %s, not '%.*s'", kinds[kind].option,
                           kinds[kind].expected, length, text);
            return false;
        }
        text += length;
    } while (*text++);
    return true;
}

static bool holds(const struct filter_list *list, uint32_t value)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->values[i] == value)
            return true;
    return false;
}

bool filter_passes_category(const struct filter *filter, uint8_t category)
{
    return !filter->lists[FILTER_CATEGORY].count ||
           holds(&filter->lists[FILTER_CATEGORY], category);
}

bool filter_needs_facts(const struct filter *filter)
{
    return filter->lists[FILTER_SOURCE].count || filter->lists[FILTER_ADDRESS].count;
}

bool filter_passes(const void *context, const struct record_facts *facts)
{
    const struct filter *filter = context;
    const struct filter_list *sources = &filter->lists[FILTER_SOURCE];
    const struct filter_list *addresses = &filter->lists[FILTER_ADDRESS];
    uint32_t source = facts->source | (facts->category == 14 ? SIC_ONLY : 0);

    if (!filter_passes_category(filter, facts->category))
        return false;
    if (sources->count && !(facts->has.source && holds(sources, source)))
        return false;
    for (unsigned i = 0; i < facts->address_count; i++)
        if (holds(addresses, facts->addresses[i]))
            return true;
    return !addresses->count;
}
