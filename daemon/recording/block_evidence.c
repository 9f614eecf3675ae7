#include "daemon/recording/block_evidence.h"

#include "codec/categories/list.h"

enum {
    STEPS = 6,

    /* A run of one octet can be a long block at every offset, so a search has a budget. */
    WORK_AT_START = 64 * 1024,
    WORK_PER_OCTET = 16,
    CHEAP_BLOCK = 256, /* is weighed even when the budget is spent */

    POINTS_PARSES = 4,
    POINTS_SEEN = 2,
    POINTS_DAMAGED = 2, /* a likely header, on a block that does not parse or is cut off */
    POINTS_SHORT = 1,
    POINTS_AT_END = 4, /* the lengths lead exactly to the end of the input */

    FIRST_ITEM = 0x80, /* in the FSPEC: the source, with which real records start */
};

bool category_has_table(uint8_t category)
{
    return asterix_category(category) != NULL;
}

bool block_parses(const uint8_t *block, char *cause)
{
    const struct asterix_block whole = {block[0], block, block_length(block)};
    struct asterix_error error;

    _Static_assert((int)CAUSE_SIZE >= (int)ASTERIX_ERROR_TEXT_SIZE, "room for the codec's words");
    if (asterix_validate(&whole, NULL, &error))
        return true;
    if (cause)
        asterix_error_text(&error, cause);
    return false;
}

bool header_fits_seen(const struct seen_categories *seen, const uint8_t *header)
{
    size_t longest = seen->longest[header[0]];
    size_t length = block_length(header);

    return longest && length >= ASTERIX_HEADER_SIZE && length <= 2 * longest + 256;
}

bool header_is_likely(const struct seen_categories *seen, const uint8_t *header)
{
    size_t length = block_length(header);

    return header_fits_seen(seen, header) ||
           (category_has_table(header[0]) && length > ASTERIX_HEADER_SIZE && length <= SHORT_BLOCK);
}

void seen_categories_add(struct seen_categories *seen, const uint8_t *block)
{
    if (block_length(block) > seen->longest[block[0]])
        seen->longest[block[0]] = (uint16_t)block_length(block);
    seen->any = true;
}

/* For a whole block that parses or has no table. */
static unsigned points_of(const struct window *window, const uint8_t *block, int previous)
{
    bool is_seen = (block[0] == previous && block[0]) || header_fits_seen(window->seen, block);

    if (category_has_table(block[0]) && block_length(block) > ASTERIX_HEADER_SIZE &&
        (block[ASTERIX_HEADER_SIZE] & FIRST_ITEM))
        return POINTS_PARSES + (is_seen ? POINTS_SEEN : 0);
    if (is_seen)
        return POINTS_SEEN;
    return block_length(block) <= SHORT_BLOCK ? POINTS_SHORT : 0;
}

struct evidence evidence_at(const struct window *window, size_t at, int previous, unsigned wanted)
{
    struct evidence evidence = {0};

    for (int step = 0; step < STEPS && evidence.points < wanted; step++) {
        if (at + ASTERIX_HEADER_SIZE > window->size) {
            evidence.points += window->ended && at == window->size ? POINTS_AT_END : 0;
            evidence.cut_short = !window->ended;
            break;
        }
        const uint8_t *block = window->octets + at;
        size_t length = block_length(block);
        bool whole = length <= window->size - at;

        if (length < ASTERIX_HEADER_SIZE)
            break;
        evidence.work += whole && category_has_table(block[0]) ? length : 0;
        if (!whole || (category_has_table(block[0]) && !block_parses(block, NULL))) {
            if (block[0] == previous || header_is_likely(window->seen, block))
                evidence.points += POINTS_DAMAGED;
            evidence.cut_short = !whole && !window->ended;
            break;
        }
        unsigned points = points_of(window, block, previous);

        evidence.points += points;
        evidence.spans_unknown_block |= !points;
        previous = block[0];
        at += length + window->trailer;
    }
    return evidence;
}

/* A quick test that nearly every octet inside a block fails. */
static bool worth_weighing(const struct window *window, size_t at)
{
    const uint8_t *header = window->octets + at;
    size_t length = block_length(header);
    size_t next = at + length + window->trailer;

    if (length <= ASTERIX_HEADER_SIZE)
        return false;
    if (category_has_table(header[0]) || header_fits_seen(window->seen, header))
        return true;
    return header[0] && length <= SHORT_BLOCK && next < window->size &&
           window->octets[next] == header[0];
}

/*
 * A chance header whose length lands on a true block has all the evidence of that block. What gives
 * it away is the true blocks that it spans. Returns the first of them, or else `at`.
 */
static size_t first_spanned(const struct window *window, size_t at)
{
    struct window inside = *window;

    inside.size = at + block_length(window->octets + at) + window->trailer;
    inside.ended = true;
    if (category_has_table(window->octets[at]) || inside.size > window->size)
        return at;
    for (size_t start = at + 1; start + ASTERIX_HEADER_SIZE <= inside.size; start++) {
        if (!worth_weighing(&inside, start))
            continue;
        struct evidence evidence = evidence_at(&inside, start, -1, EVIDENCE_ENOUGH);

        if (evidence.points >= EVIDENCE_ENOUGH && !evidence.spans_unknown_block)
            return start;
    }
    return at;
}

size_t evidence_search(const struct window *window, size_t from, size_t to, unsigned wanted,
                       size_t *undecided)
{
    size_t first_open = SIZE_MAX;
    size_t at = from, work = 0;

    for (; at < to && at + ASTERIX_HEADER_SIZE <= window->size; at++) {
        if (!worth_weighing(window, at) || (work > WORK_AT_START + WORK_PER_OCTET * (at - from) &&
                                            block_length(window->octets + at) > CHEAP_BLOCK))
            continue;
        /* Tables and fill in any file can pass for blocks that cannot be checked. */
        bool unfounded = !window->seen->any && !category_has_table(window->octets[at]);
        unsigned needed = unfounded ? EVIDENCE_STRONG + 1 : wanted;
        struct evidence evidence = evidence_at(window, at, -1, needed);

        work += evidence.work;
        if (evidence.spans_unknown_block)
            continue;
        if (evidence.points >= needed) {
            size_t spanned = first_spanned(window, at);

            if (spanned == at)
                break;
            at = spanned - 1;
            continue;
        }
        if (evidence.cut_short && first_open == SIZE_MAX)
            first_open = at;
    }
    if (undecided)
        *undecided = first_open < at ? first_open : at;
    return at < to && at + ASTERIX_HEADER_SIZE <= window->size ? at : to;
}
