/*
 * Each step looks at the start of a window and returns how many octets it has dealt with, or 0 if
 * it needs more to decide. One report covers a stretch of damage, up to the next good block.
 *
 * A block that has lost an octet takes in the first of its successor, and may still parse. So a
 * block is good only if what follows it looks like a block, or no better one starts inside it.
 */
#include "daemon/recording/splitter.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FINAL_MARK "\xa5\xa5\xa5\xa5"

enum {
    GPS_TRAILER = 10,
    GPS_TIME_AT = 6,
    FINAL_HEADER = 8,
    FINAL_TIME_AT = 5,
    FINAL_TRAILER = 4,
    STRAY_OCTETS = 16,
};

static void report(const struct splitter *splitter, const uint8_t *octets, size_t size,
                   const char *cause)
{
    const struct recording_damage damage = {splitter->place, cause, octets, size};

    splitter->sink->damage(splitter->sink->context, &damage);
}

void splitter_report(const struct splitter *splitter, const char *format, ...)
{
    char cause[CAUSE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    report(splitter, NULL, 0, cause);
}

/* Whether to wait for octets beyond the window, if they would help. */
static bool may_wait(const struct window *window)
{
    return !window->ended && window->size < SPLITTER_WINDOW;
}

static size_t at_most(size_t size, size_t limit)
{
    return size < limit ? size : limit;
}

/* Where the next block should start, for a whole block. */
static size_t declared_end(const struct window *window)
{
    return at_most(block_length(window->octets) + window->trailer, window->size);
}

static size_t hand_over(struct splitter *splitter, const struct window *window)
{
    struct recording_block block = {window->octets, block_length(window->octets),
                                    splitter->recorded_s};

    if (window->trailer && block.size + window->trailer <= window->size)
        block.recorded_s = big_endian_24(block.octets + block.size + GPS_TIME_AT) / 128.0;
    seen_categories_add(splitter->seen, block.octets);
    splitter->sink->block(splitter->sink->context, &block);
    return declared_end(window);
}

static size_t lose_sync(struct splitter *splitter, const struct window *window, const char *cause)
{
    report(splitter, window->octets, window->size, cause);
    splitter->searching = true;
    return 1;
}

static size_t cut_at(struct splitter *splitter, const struct window *window, size_t next)
{
    char cause[CAUSE_SIZE];

    snprintf(cause, sizeof cause,
             "CAT%03u block has length %zu, but the next block starts after %zu octets",
             window->octets[0], block_length(window->octets), next);
    report(splitter, window->octets, next, cause);
    return next;
}

/* The start of a good block inside the whole block at the window's start, or else its end. */
static size_t rival_start(const struct window *window, bool end_is_likely)
{
    size_t end = declared_end(window);
    struct window inside = *window;

    if (!end_is_likely) {
        size_t rival = evidence_search(window, 1, end, EVIDENCE_ENOUGH, NULL);

        /* A block that parses does not yield most of itself to one that cannot be checked. */
        while (category_has_table(window->octets[0]) && rival + STRAY_OCTETS < end &&
               !category_has_table(window->octets[rival]))
            rival = evidence_search(window, rival + 1, end, EVIDENCE_ENOUGH, NULL);
        return rival;
    }
    inside.size = end;
    inside.ended = false;
    return evidence_search(&inside, 1, end, EVIDENCE_STRONG, NULL);
}

static size_t step_incomplete(struct splitter *splitter, const struct window *window)
{
    char cause[CAUSE_SIZE];

    if (!window->ended) {
        /* A damaged length must not hold up a live feed until 64 KiB have come. */
        if (window->size < ASTERIX_HEADER_SIZE || header_is_likely(window->seen, window->octets))
            return 0;
        size_t next = evidence_search(window, 1, window->size, EVIDENCE_STRONG, NULL);

        return next < window->size ? cut_at(splitter, window, next) : 0;
    }
    if (window->size < ASTERIX_HEADER_SIZE)
        return lose_sync(splitter, window, "truncated: the data ends inside a block's header");
    snprintf(cause, sizeof cause,
             "truncated: CAT%03u block has length %zu, but only %zu octets are left",
             window->octets[0], block_length(window->octets), window->size);
    return lose_sync(splitter, window, cause);
}

static size_t step_unparsed(struct splitter *splitter, const struct window *window,
                            const char *cause)
{
    size_t end = declared_end(window);
    struct evidence after = evidence_at(window, end, window->octets[0], EVIDENCE_SOME);
    bool end_is_likely = (after.points >= EVIDENCE_SOME && !after.spans_unknown_block) ||
                         (end + ASTERIX_HEADER_SIZE > window->size && !window->ended);

    if (!end_is_likely)
        return lose_sync(splitter, window, cause);
    size_t next = evidence_search(window, 1, end, EVIDENCE_ENOUGH + 1, NULL);

    report(splitter, window->octets, next, cause);
    return next;
}

/* For a whole block with nothing wrong in itself. */
static size_t step_sound(struct splitter *splitter, const struct window *window)
{
    const uint8_t *block = window->octets;
    size_t end = declared_end(window);
    bool checked = category_has_table(block[0]);
    bool credible = checked || header_fits_seen(window->seen, block);

    if (checked && (end == window->size || category_has_table(block[end])))
        return hand_over(splitter, window);

    struct evidence after = evidence_at(window, end, block[0], EVIDENCE_SOME + 1);

    if (credible && after.points > EVIDENCE_SOME && !after.spans_unknown_block)
        return hand_over(splitter, window);

    bool end_is_likely = after.points >= EVIDENCE_SOME || end == window->size;
    size_t next = rival_start(window, end_is_likely && !after.spans_unknown_block);

    if (next < end)
        return cut_at(splitter, window, next);
    if (credible || end_is_likely || (window->seen->any && block_length(block) <= SHORT_BLOCK))
        return hand_over(splitter, window);
    if (after.cut_short && may_wait(window))
        return 0;
    return lose_sync(splitter, window, "no block starts here: its length leads nowhere");
}

static size_t step_block(struct splitter *splitter, const struct window *window)
{
    char cause[CAUSE_SIZE];

    if (window->size < ASTERIX_HEADER_SIZE)
        return step_incomplete(splitter, window);
    size_t length = block_length(window->octets);

    if (length < ASTERIX_HEADER_SIZE) {
        snprintf(cause, sizeof cause, "CAT%03u block has length %zu, less than its own header",
                 window->octets[0], length);
        return lose_sync(splitter, window, cause);
    }
    if (length + (window->ended ? 0 : window->trailer) > window->size)
        return step_incomplete(splitter, window);
    if (category_has_table(window->octets[0]) && !block_parses(window->octets, cause))
        return step_unparsed(splitter, window, cause);
    return step_sound(splitter, window);
}

static size_t step_search(struct splitter *splitter, const struct window *window)
{
    size_t undecided;
    size_t found = evidence_search(window, 0, window->size, EVIDENCE_ENOUGH, &undecided);

    if (found < window->size) {
        splitter->searching = false;
        return found ? found : step_block(splitter, window);
    }
    if (window->ended)
        return window->size;
    return undecided || may_wait(window) ? undecided : 1;
}

static bool ends_on_trailer(const uint8_t *frame, size_t size)
{
    size_t length = size < 2 ? 0 : big_endian_16(frame);

    return length >= FINAL_HEADER + FINAL_TRAILER && length <= size &&
           memcmp(frame + length - FINAL_TRAILER, FINAL_MARK, FINAL_TRAILER) == 0;
}

/* A chance length often ends on a later frame's trailer, and then has whole frames within it. */
static bool is_final_frame(const uint8_t *frame, size_t size)
{
    if (!ends_on_trailer(frame, size))
        return false;
    const uint8_t *end = frame + big_endian_16(frame);

    for (const uint8_t *at = frame; (at = memmem(at, end - at, FINAL_MARK, FINAL_TRAILER)); at++)
        if (ends_on_trailer(at + FINAL_TRAILER, end - at - FINAL_TRAILER))
            return false;
    return true;
}

static bool blocks_fill_frame(const uint8_t *frame)
{
    size_t end = big_endian_16(frame) - FINAL_TRAILER;
    size_t at = FINAL_HEADER;

    while (at + ASTERIX_HEADER_SIZE <= end && block_length(frame + at) >= ASTERIX_HEADER_SIZE)
        at += block_length(frame + at);
    return at == end && end > FINAL_HEADER;
}

static size_t step_final(struct splitter *splitter, const struct window *window)
{
    const uint8_t *frame = window->octets;

    if (!window->ended && (window->size < 2 || big_endian_16(frame) > window->size))
        return 0;
    bool is_frame = is_final_frame(frame, window->size);

    if (splitter->searching && !(is_frame && blocks_fill_frame(frame)))
        return 1;
    if (!is_frame) {
        bool truncated = window->size < 2 || big_endian_16(frame) > window->size;

        splitter_report(splitter, truncated
                                      ? "truncated: the Final frame runs past the end"
                                      : "the Final frame's length does not lead to its end mark");
        splitter->searching = true;
        return 1;
    }
    struct splitter contents = {.sink = splitter->sink,
                                .seen = splitter->seen,
                                .place.offset = splitter->place.offset + FINAL_HEADER,
                                .recorded_s = big_endian_24(frame + FINAL_TIME_AT) / 100.0};

    splitter_datagram(&contents, frame + FINAL_HEADER,
                      big_endian_16(frame) - FINAL_HEADER - FINAL_TRAILER);
    splitter->searching = false;
    return big_endian_16(frame);
}

static size_t step(struct splitter *splitter, const struct window *window)
{
    if (splitter->framing == FRAMING_FINAL)
        return step_final(splitter, window);
    return splitter->searching ? step_search(splitter, window) : step_block(splitter, window);
}

static void advance(struct splitter *splitter, struct window *window, size_t octets)
{
    window->octets += octets;
    window->size -= octets;
    splitter->place.offset += octets;
}

/* Whether what is left of a datagram, after a good block, is padding rather than a block. */
static bool is_stray(const struct window *rest)
{
    if (rest->size < ASTERIX_HEADER_SIZE ||
        memcmp(rest->octets, rest->octets + 1, rest->size - 1) == 0)
        return true;
    if (rest->size > STRAY_OCTETS ||
        (category_has_table(rest->octets[0]) && header_is_likely(rest->seen, rest->octets)))
        return false;
    return block_length(rest->octets) <= ASTERIX_HEADER_SIZE ||
           block_length(rest->octets) > rest->size;
}

void splitter_datagram(struct splitter *splitter, const uint8_t *octets, size_t size)
{
    struct window window = {octets, size, 0, true, splitter->seen};

    splitter->searching = false;
    while (window.size) {
        if (splitter->searching) {
            advance(splitter, &window, step_search(splitter, &window));
        } else if (window.size < size && is_stray(&window)) {
            break;
        } else {
            /* Stray octets after a block must not count against it. */
            struct window block = window;
            struct window rest = window;

            if (window.size >= ASTERIX_HEADER_SIZE &&
                block_length(window.octets) >= ASTERIX_HEADER_SIZE &&
                block_length(window.octets) < window.size) {
                rest.octets += block_length(window.octets);
                rest.size -= block_length(window.octets);
                block.size -= is_stray(&rest) ? rest.size : 0;
            }
            advance(splitter, &window, step_block(splitter, &block));
        }
    }
    splitter->searching = false;
}

static bool hold(struct splitter *splitter, const uint8_t *octets, size_t size)
{
    size_t needed = splitter->held_size + size;

    if (needed > splitter->held_capacity) {
        size_t capacity = needed + at_most(needed, SPLITTER_WINDOW / 4);
        uint8_t *held = realloc(splitter->held, capacity);

        if (!held)
            return false;
        splitter->held = held;
        splitter->held_capacity = capacity;
    }
    if (size)
        memcpy(splitter->held + splitter->held_size, octets, size);
    splitter->held_size = needed;
    return true;
}

bool splitter_feed(struct splitter *splitter, const uint8_t *octets, size_t size,
                   enum supply supply)
{
    if (!hold(splitter, octets, size))
        return false;
    if (supply != SUPPLY_ENDED && splitter->held_size < splitter->retry_at)
        return true;

    struct window window = {splitter->held, splitter->held_size,
                            splitter->framing == FRAMING_GPS ? GPS_TRAILER : 0,
                            supply == SUPPLY_ENDED, splitter->seen};
    size_t kept = supply == SUPPLY_READY ? SPLITTER_WINDOW : 0;
    size_t done = 1;

    while (window.size > kept && done) {
        done = step(splitter, &window);
        advance(splitter, &window, done);
    }
    if (window.size)
        memmove(splitter->held, window.octets, window.size);
    splitter->held_size = window.size;

    /* A long block that trickles in is not searched anew for every octet. */
    splitter->retry_at = 0;
    if (!done && window.size > SHORT_BLOCK) {
        size_t length = splitter->framing == FRAMING_FINAL ? 0 : block_length(splitter->held);

        splitter->retry_at = window.size + window.size / 16;
        if (!splitter->searching && length < splitter->retry_at)
            splitter->retry_at = length;
    }
    if (supply == SUPPLY_ENDED)
        splitter->searching = false;
    return true;
}

void splitter_release(struct splitter *splitter)
{
    free(splitter->held);
    splitter->held = NULL;
    splitter->held_size = splitter->held_capacity = splitter->retry_at = 0;
    splitter->searching = false;
}
