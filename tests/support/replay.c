#include "tests/support/replay.h"

#include "protocol/geo/coverage.h"

#include <check.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

struct replay_rig *replay_create(void)
{
    struct replay_rig *replay = calloc(1, sizeof *replay);

    ck_assert_ptr_nonnull(replay);
    replay->map = coverage_from_radius(rig_settings(NULL).site, 200);
    replay->settings = rig_settings(replay->map);
    replay->settings.surveillance = true;
    replay->file = memfd_create("recording", MFD_CLOEXEC);
    snprintf(replay->path, sizeof replay->path, "/proc/self/fd/%d", replay->file);
    replay->feed = (struct feed_settings){.recording = replay->path, .speed = 1};
    return replay;
}

void replay_destroy(struct replay_rig *replay)
{
    if (replay->rig)
        rig_finish(replay->rig);
    coverage_free(replay->map);
    close(replay->file);
    free(replay);
}

void replay_add_octets(struct replay_rig *replay, const uint8_t *octets, size_t size)
{
    ck_assert_int_eq(write(replay->file, octets, size), size);
}

void replay_add_report(struct replay_rig *replay, uint16_t source,
                       const struct target_report *target)
{
    const struct cat048_report report = {.source = source, .target = *target};
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    replay_add_octets(replay, block, cat048_encode(&report, block, sizeof block));
}

void replay_add_service_message(struct replay_rig *replay, const struct cat034_message *message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    replay_add_octets(replay, block, cat034_encode(message, block, sizeof block));
}

void replay_add_surface(struct replay_rig *replay, const struct cat014_report *report)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    replay_add_octets(replay, block, cat014_encode(report, block, sizeof block));
}

void replay_start(struct replay_rig *replay, const struct sensor_driver *driver,
                  const void *sensor_settings)
{
    replay->rig = rig_start(&replay->settings, driver, sensor_settings, SECONDS_PER_DAY / 2);
    replay->started = replay->rig->now.monotonic;
}

static size_t next_place(size_t *count)
{
    ck_assert_uint_lt(*count, REPLAY_KEPT);
    return (*count)++;
}

static void keep_report(struct replay_rig *replay, const struct sent *sent)
{
    double at_s = monotonic_between(replay->started, sent->at.monotonic);
    struct cat048_report report;

    rig_decode(sent, &report);
    if (report.target.descriptor.type == DETECTION_NONE) {
        replay->misses[replay->miss_count].at_s = at_s;
        replay->misses[next_place(&replay->miss_count)].target = report.target;
    } else {
        replay->detections[replay->detection_count].at_s = at_s;
        replay->detections[next_place(&replay->detection_count)].target = report.target;
    }
}

static void keep_service_message(struct replay_rig *replay, const struct sent *sent)
{
    struct cat034_message message;

    rig_decode(sent, &message);
    if (message.type == CAT034_NORTH_MARKER)
        replay->north_markers[next_place(&replay->north_count)] = message;
    else
        replay->sector_count++;
}

void replay_run(struct replay_rig *replay, double seconds)
{
    const struct sent *sent;

    rig_run(replay->rig, seconds);
    while ((sent = rig_take(replay->rig))) {
        if (sent->block[0] == 48)
            keep_report(replay, sent);
        else if (sent->block[0] == 34)
            keep_service_message(replay, sent);
        else
            rig_decode(sent, &replay->surface_reports[next_place(&replay->surface_count)]);
    }
}

struct target_report replay_plot(uint32_t address, double time_s, double rho_nm, double theta_deg)
{
    return (struct target_report){
        .has = {.descriptor = true, .time = true, .position = true, .level = true, .address = true},
        .descriptor.type = DETECTION_ROLL_CALL,
        .time_of_day_s = time_s,
        .position = {rho_nm, theta_deg},
        .level.flight_level = 100,
        .address = address,
    };
}
