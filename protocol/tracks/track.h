/*
 * One track: what the station knows of one aircraft.
 *
 * Tracks change and end only while the subscribers are being told so, never inside a call that a
 * protocol makes. Times are on the air clock.
 */
#ifndef PROTOCOL_TRACKS_TRACK_H
#define PROTOCOL_TRACKS_TRACK_H

#include "codec/target_report.h"
#include "protocol/base/clock.h"
#include "protocol/core/core.h"
#include "protocol/geo/geodesy.h"
#include "protocol/tracks/kalman_filter.h"
#include "protocol/tracks/levels.h"
#include "protocol/tracks/motion.h"

#include <sys/queue.h>

/* A track's gate: room for two radars' errors, widening with the time since it was measured. */
#define TRACK_GATE_NM 2.0
#define TRACK_MANOEUVRE_NM_S 0.05

/* Private: where and when a report puts its aircraft. */
struct track_plot {
    struct position position;
    struct monotonic at;
    struct time_of_day time; /* as the report gave it */
    struct filter_plot plane;
    struct plane_vector east, north; /* the aircraft's, in the radar's plane */
};

struct track {
    uint64_t serial; /* never used again */
    struct {
        bool number, address, mode_3a, level, callsign, capability, eca, ca;
        bool velocity; /* one that is fit to pass on */
        bool comm_b;   /* it has given a register; a COM of 0 then only means "not extracted yet" */
    } has;
    uint16_t number; /* 12 bits; while none is free the aircraft goes out as plots */
    uint32_t address;
    bool duplicated; /* another track has this address */

    /* At the last detection or miss: */
    struct time_of_day time;
    struct motion motion;        /* measured, or coasted with a neighbour's help */
    struct polar_position polar; /* the same position */
    struct motion own;           /* measured, or coasted from our own last measurement alone */
    unsigned misses;             /* in a row; 0 after a detection */
    bool supported;              /* missed, and kept alive by a neighbour's data */
    uint8_t downlinks_waiting;

    /* The last that the aircraft gave: */
    struct reply_code mode_3a; /* with L set if that was not at the last update */
    struct reported_level level;
    char callsign[CALLSIGN_SIZE];
    struct transponder_capability capability;
    uint8_t eca[MODE_S_REGISTER_SIZE]; /* register 10 */
    uint8_t ca;

    /* Each protocol's own; it frees and clears its slot in `track_ended` and `destroy`. */
    void *attachments[PROTOCOL_COUNT];
    struct track_queue *queue; /* the beam's own */

    TAILQ_ENTRY(track) in_all;

    /* Private to tracks/. The beam reads some of it. */
    struct core *core;
    uint32_t key;
    uint64_t detections;
    bool identity_read;
    struct target_descriptor descriptor;
    struct track_status status;
    struct motion measured, support;
    struct track_plot last_plot; /* the filter is at its time */
    struct track_plot stray;     /* the last with this key or address that fitted no track */
    bool has_last_plot, has_stray, filter_has_velocity, filter_skipped_plot, level_is_believed;
    unsigned contrary_legs; /* in a row, that did not fit the sensor's velocity */
    struct track_filter filter;
    struct level_history levels;
    struct monotonic passed_at; /* when the antenna last passed it, detected or missed */
    struct monotonic detected_at, detected_before; /* as the last two detections arrived */
    struct monotonic supported_until;
    bool has_support, is_in_cell, is_ending, miss_was_inferred;
    struct timer overdue;
    LIST_ENTRY(track) by_key, by_address, by_cell;
};

/* How far from its predicted position the aircraft may be at a time, and how far a position is. */
double track_gate_nm(const struct track *track, struct monotonic at);
double track_distance_nm(const struct track *track, struct position position, struct monotonic at);

/* Whether a report of this motion could be of this track's aircraft, going by distance. */
bool track_is_near(const struct track *track, struct motion motion);

/*
 * A neighbour has measured the aircraft. While we miss it, the track coasts from this motion, and
 * stays alive for `hold_s`.
 */
void track_support(struct track *track, struct motion motion, double hold_s);

/* Keeps what the aircraft has said in a detection. */
void track_store_report(struct track *track, const struct sensor_report *report);

bool flight_status_is_on_ground(enum flight_status status);

/* Whether the aircraft last said that it is on the ground; and that it is airborne. */
bool track_on_ground(const struct track *track);
bool track_airborne(const struct track *track);

/*
 * Copies a register, if it was extracted in the update that `report` belongs to. It knows that
 * registers 20 and 30 travel as items of their own.
 */
bool track_get_register(const struct track *track, const struct target_report *report, uint8_t bds,
                        uint8_t data[MODE_S_REGISTER_SIZE]);

#endif
