/* Which records the user wants. Each kind of filter takes a list; a record must fit every kind. */
#ifndef DAEMON_MODESCTL_FILES_DECODE_FILTER_H
#define DAEMON_MODESCTL_FILES_DECODE_FILTER_H

#include "daemon/modesctl/command.h"
#include "daemon/recording/facts.h"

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
struct decode_filter {
    struct filter_list {
        size_t count;
        uint32_t values[FILTER_VALUES];
    } lists[FILTER_KINDS];
};

/* Adds an option's values, separated by commas. On failure it has reported the misuse. */
bool decode_filter_add(struct decode_filter *filter, const struct invocation *invocation,
                       enum filter_kind kind, const char *text);

bool decode_filter_category(const struct decode_filter *filter, uint8_t category);

/* Whether more than the category matters. */
bool decode_filter_needs_facts(const struct decode_filter *filter);

/* A record_filter, whose context is a struct decode_filter. */
bool decode_filter_passes(const void *context, const struct record_facts *facts);

#endif
