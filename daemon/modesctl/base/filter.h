/* Which records the user wants. Each kind of filter takes a list; a record must fit every kind. */
#ifndef DAEMON_MODESCTL_BASE_FILTER_H
#define DAEMON_MODESCTL_BASE_FILTER_H

#include "daemon/modesctl/base/command.h"
#include "daemon/recording/record_facts.h"

enum filter_kind {
    FILTER_CATEGORY,
    FILTER_SOURCE,
    FILTER_ADDRESS,
    FILTER_KINDS,
};

enum {
    FILTER_VALUES = 256
};

/* All zeros lets everything through. */
struct filter {
    struct filter_list {
        size_t count;
        uint32_t values[FILTER_VALUES];
    } lists[FILTER_KINDS];
};

/* Adds an option's values, separated by commas. On failure it has reported the misuse. */
bool filter_add(struct filter *filter, const struct invocation *invocation, enum filter_kind kind,
                const char *text);

bool filter_passes_category(const struct filter *filter, uint8_t category);

/* Whether more than the category matters. */
bool filter_needs_facts(const struct filter *filter);

/* A record_filter, whose context is a struct filter. */
bool filter_passes(const void *context, const struct record_facts *facts);

#endif
