/* A recording that a test writes, replayed to a station in simulated time. */
#ifndef TESTS_SUPPORT_REPLAY_H
#define TESTS_SUPPORT_REPLAY_H

#include "codec/categories/cat014.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "daemon/sensors/feed/settings.h"
#include "tests/support/rig.h"

enum {
    REPLAY_KEPT = 4096, /* messages of each category */
    REPLAY_RADAR = 20 << 8 | 4,
};

struct replay_rig {
    struct rig *rig;
    struct station_settings settings; /* with the surveillance outputs on */
    struct feed_settings feed;        /* for the sensor's settings */

    /* What has gone to the outputs, and how many real seconds after the start. */
    struct {
        struct target_report target;
        double at_s;
    } detections[REPLAY_KEPT], misses[REPLAY_KEPT];
    struct cat034_message north_markers[REPLAY_KEPT];
    struct cat014_report surface_reports[REPLAY_KEPT];
    size_t detection_count, miss_count, north_count, sector_count, surface_count;

    /* Private. */
    struct coverage *map;
    struct monotonic started;
    int file;
    char path[32];
};

struct replay_rig *replay_create(void);
void replay_destroy(struct replay_rig *replay);

/* These add a block to the recording. */
void replay_add_octets(struct replay_rig *replay, const uint8_t *octets, size_t size);
void replay_add_report(struct replay_rig *replay, uint16_t source,
                       const struct target_report *target);
void replay_add_service_message(struct replay_rig *replay, const struct cat034_message *message);
void replay_add_surface(struct replay_rig *replay, const struct cat014_report *report);

/* The host's clock reads noon. */
void replay_start(struct replay_rig *replay, const struct sensor_driver *driver,
                  const void *sensor_settings);

/* Runs for so many real seconds, and collects the outputs. */
void replay_run(struct replay_rig *replay, double seconds);

/* A Mode S detection at FL 100. */
struct target_report replay_plot(uint32_t address, double time_s, double rho_nm, double theta_deg);

#endif
