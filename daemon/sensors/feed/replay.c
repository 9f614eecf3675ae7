/*
 * Plays a recording at the pace of its source's own times.
 *
 * The station's clock is never let past the next record or alarm. A host that wakes late then only
 * delays the replay: no aircraft seems to be missed, whatever the speed and the load.
 */
#include "daemon/sensors/feed/replay.h"

#include "codec/categories/list.h"
#include "daemon/recording/recording.h"
#include "daemon/sensors/feed/playlist.h"
#include "daemon/sensors/feed/preview.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    STEPS_PER_TURN = 128, /* reads, records and alarms before the event loop has its turn */
};

struct replay {
    int descriptor;
    struct recording *recording;
    bool exhausted, started, finished;
    struct playlist playlist;
    struct elapsed_time elapsed; /* of the records read */
    bool has_read_time;
    struct time_of_day read_time; /* of the last record read that had one */
    double latest_s;              /* on the feed's clock: the furthest time of a record played */
    double set_at_s, set_real_s;  /* when the station's clock was last set */
    double horizon_s;
};

static struct time_of_day expected_time(const struct feed *feed, double recorded_s)
{
    const struct replay *replay = feed->state;

    if (recorded_s >= 0)
        return time_of_day_from(recorded_s);
    if (replay->has_read_time)
        return replay->read_time;
    return time_of_day_from(feed->host->now(feed->host).time_of_day_s);
}

/* The recorder's clock may be on local time, so it serves only a source that gives no times. */
static void take(struct feed *feed, const struct asterix_record *record,
                 const struct record_facts *facts, double recorded_s)
{
    struct replay *replay = feed->state;
    bool has_time = facts->has.time || (recorded_s >= 0 && !replay->has_read_time);
    struct time_of_day time = facts->has.time ? facts->time : time_of_day_from(recorded_s);

    if (facts->has.time) {
        replay->has_read_time = true;
        replay->read_time = time;
        elapsed_time_add(&replay->elapsed, time);
        if (duplicates_check(&feed->duplicates, record, replay->elapsed.s, DUPLICATES_WINDOW_S))
            return;
    }
    if (!playlist_add(&replay->playlist, facts->category, record, has_time ? &time : NULL))
        feed_log(feed, SENSOR_LOG_ERROR, "out of memory: a record of the replay is lost");
}

static void read_on(struct feed *feed, struct replay *replay)
{
    enum recording_status status = recording_read(replay->recording);

    replay->exhausted = status != RECORDING_MORE;
    if (status == RECORDING_FAILED)
        feed_log(feed, SENSOR_LOG_ERROR, "%s: %s", feed->settings->recording,
                 recording_error(replay->recording));
}

static void set_clock(struct feed *feed, struct replay *replay, struct time_of_day time)
{
    feed_set_time(feed, time, feed->settings->speed);
    replay->latest_s = replay->set_at_s = feed->now_s;
    replay->set_real_s = feed_real_s(feed);
    replay->horizon_s = INFINITY;
}

static void hold_clock_at(struct feed *feed, struct replay *replay, double at_s)
{
    const struct sensor_event event = {.kind = SENSOR_EVENT_HORIZON,
                                       .horizon_s = at_s - replay->set_at_s};

    if (at_s != replay->horizon_s)
        feed->host->emit(feed->host, &event);
    replay->horizon_s = at_s;
}

static void start(struct feed *feed, struct replay *replay)
{
    struct time_of_day time = expected_time(feed, RECORDING_NO_TIME);

    playlist_start(&replay->playlist, &time);
    set_clock(feed, replay, time);
    replay->started = true;
}

static void play_first(struct feed *feed, struct replay *replay, struct playlist_timing timing)
{
    const struct playlist_entry *entry = STAILQ_FIRST(&replay->playlist.entries);
    struct asterix_reader reader;
    struct asterix_record record;
    struct record_facts facts = {0};

    replay->latest_s += timing.wait_s;
    if (timing.is_step) {
        feed_log(feed, SENSOR_LOG_INFO, "the recording's time steps by %+.0f s",
                 time_of_day_between(feed_time_of_day(feed, feed->now_s), entry->time));
        set_clock(feed, replay, entry->time);
    }
    if (asterix_open(&reader, &entry->block, NULL) && asterix_next(&reader, &record)) {
        record_facts(&facts, entry->block.category, &record, entry->time);
        feed_deliver(feed, &record, &facts, timing.is_step);
    }
    playlist_drop_first(&replay->playlist);
}

/* Does the next thing if it is due. Returns the real time at which to go on. */
static double step(struct feed *feed, struct replay *replay, double real_s)
{
    struct playlist_timing timing = {.wait_s = INFINITY};

    if (playlist_is_short(&replay->playlist) && !replay->exhausted) {
        read_on(feed, replay);
        return real_s;
    }
    if (!replay->started)
        start(feed, replay);
    if (replay->playlist.count) {
        timing = playlist_timing(&replay->playlist, feed_time_of_day(feed, replay->latest_s));
    } else if (!replay->finished) {
        replay->finished = true;
        feed_log(feed, SENSOR_LOG_INFO, "the recording has ended");
    }
    double record_s = replay->latest_s + timing.wait_s;
    double next_s = fmax(feed->now_s, fmin(record_s, feed->alarm_s));
    double due_s = replay->set_real_s + (next_s - replay->set_at_s) / feed->settings->speed;

    hold_clock_at(feed, replay, next_s);
    if (due_s > real_s)
        return due_s;
    feed->now_s = next_s;
    if (feed->alarm_s < record_s)
        feed_fire_alarm(feed);
    else
        play_first(feed, replay, timing);
    return real_s;
}

static void on_timer(struct feed *feed, unsigned timer)
{
    double real_s = feed_real_s(feed), due_s = real_s;

    for (int steps = 0; steps < STEPS_PER_TURN && due_s <= real_s; steps++)
        due_s = step(feed, feed->state, real_s);
    feed->host->set_timer(feed->host, timer, due_s);
}

static void close_replay(struct feed *feed)
{
    struct replay *replay = feed->state;

    while (replay->playlist.count)
        playlist_drop_first(&replay->playlist);
    recording_close(replay->recording);
    if (replay->descriptor >= 0)
        close(replay->descriptor);
    free(replay);
}

bool replay_open(struct feed *feed, char *error, size_t error_size)
{
    static const struct feed_mode mode = {take, expected_time, on_timer, NULL, close_replay};
    const char *path = feed->settings->recording;
    struct replay *replay = calloc(1, sizeof *replay);
    struct stat file;

    if (!replay)
        return false;
    feed->mode = &mode;
    feed->state = replay;
    playlist_init(&replay->playlist);
    replay->descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (replay->descriptor < 0 || fstat(replay->descriptor, &file) < 0) {
        snprintf(error, error_size, "%s: %s", path, strerror(errno));
        return false;
    }
    if (!S_ISREG(file.st_mode)) {
        snprintf(error, error_size, "%s: not a regular file; send a live feed to sensor.input",
                 path);
        return false;
    }
    if (!preview_recording(feed, replay->descriptor, error, error_size))
        return false;
    replay->recording = recording_open(replay->descriptor, &feed->sink);
    feed->host->set_timer(feed->host, FEED_TIMER_CLOCK, feed_real_s(feed));
    return replay->recording;
}
