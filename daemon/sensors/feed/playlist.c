#include "daemon/sensors/feed/playlist.h"

#include "daemon/recording/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DISORDER_S 1.0 /* by which reports overtake each other in any feed */

enum {
    LOOK_AHEAD = 6, /* records by whose times the one before them is judged */
};

void playlist_init(struct playlist *playlist)
{
    STAILQ_INIT(&playlist->entries);
    playlist->count = 0;
}

bool playlist_add(struct playlist *playlist, uint8_t category, const struct asterix_record *record,
                  const struct time_of_day *time)
{
    size_t size = ASTERIX_HEADER_SIZE + record->size;
    struct playlist_entry *entry = malloc(sizeof *entry + size);

    if (!entry)
        return false;
    entry->has_time = time;
    entry->time = time ? *time : (struct time_of_day){0};
    entry->block = (struct asterix_block){category, entry->octets, size};
    entry->octets[0] = category;
    entry->octets[1] = (uint8_t)(size >> 8);
    entry->octets[2] = (uint8_t)size;
    memcpy(entry->octets + ASTERIX_HEADER_SIZE, record->octets, record->size);
    STAILQ_INSERT_TAIL(&playlist->entries, entry, link);
    playlist->count++;
    return true;
}

void playlist_drop_first(struct playlist *playlist)
{
    struct playlist_entry *entry = STAILQ_FIRST(&playlist->entries);

    STAILQ_REMOVE_HEAD(&playlist->entries, link);
    playlist->count--;
    free(entry);
}

bool playlist_is_short(const struct playlist *playlist)
{
    return playlist->count <= LOOK_AHEAD;
}

/* The times among the few records from `entry` on. Returns how many. */
static size_t times_from(const struct playlist_entry *entry, struct time_of_day times[LOOK_AHEAD])
{
    size_t count = 0;

    for (size_t i = 0; entry && i < LOOK_AHEAD; i++, entry = STAILQ_NEXT(entry, link))
        if (entry->has_time)
            times[count++] = entry->time;
    return count;
}

static bool follows(struct time_of_day first, struct time_of_day next)
{
    double ahead_s = time_of_day_between(first, next);

    return ahead_s >= -DISORDER_S && ahead_s <= TIME_STEP_S;
}

bool playlist_start(const struct playlist *playlist, struct time_of_day *time)
{
    struct time_of_day times[LOOK_AHEAD];
    size_t count = times_from(STAILQ_FIRST(&playlist->entries), times);

    for (size_t i = 0; i + 1 < count; i++) {
        if (follows(times[i], times[i + 1]) || (i + 2 < count && follows(times[i], times[i + 2]))) {
            *time = times[i];
            return true;
        }
    }
    if (count)
        *time = times[0];
    return count;
}

struct playlist_timing playlist_timing(const struct playlist *playlist, struct time_of_day latest)
{
    const struct playlist_entry *first = STAILQ_FIRST(&playlist->entries);
    double ahead_s = first->has_time ? time_of_day_between(latest, first->time) : 0;
    bool is_far = fabs(ahead_s) > TIME_STEP_S;

    if (!is_far && ahead_s <= DISORDER_S)
        return (struct playlist_timing){.wait_s = fmax(ahead_s, 0)};

    struct time_of_day times[LOOK_AHEAD];
    size_t count = times_from(STAILQ_NEXT(first, link), times), returns = 0;

    for (size_t i = 0; i < count; i++)
        returns += fabs(time_of_day_between(latest, times[i])) <
                   fmin(TIME_STEP_S, fabs(time_of_day_between(first->time, times[i])));
    if (is_far)
        return (struct playlist_timing){.is_step = count && !returns};
    return (struct playlist_timing){.wait_s = returns && 3 * returns >= count ? 0 : ahead_s};
}
