/*
 * What the simulated sensor is told. Zero stands for the default throughout, so a literal names
 * only what matters to it. daemon/config/keys/sim.c describes the members that are keys, with their
 * defaults and ranges. Times count from the start. Lists may be in any order, unless their comment
 * gives one.
 */
#ifndef DAEMON_SENSORS_SIM_SETTINGS_H
#define DAEMON_SENSORS_SIM_SETTINGS_H

#include "protocol/sensor.h"

#define SIM_MAX_TIME_S 1e9
#define SIM_DEFAULT_BEAM_WIDTH_DEG 2.4

enum {
    SIM_MAX_AIRCRAFT = 65536, /* generated; and scripted and recorded together */
    SIM_MAX_SCRIPT = 256,     /* entries in any other list */
    SIM_DEFAULT_SCAN_PERIOD_S = 4,
    SIM_DEFAULT_TRANSPONDER_LEVEL = 4,
    SIM_DEFAULT_SECTOR_BUDGET = 4096,
    SIM_DEFAULT_TARGET_BUDGET = 64,
    SIM_DEFAULT_FADE_SCANS = 4,
};

/* From `from_s` up to `to_s`; both are required, and `to_s` is the later. */
struct sim_interval {
    double from_s, to_s;
};

struct sim_register {
    uint8_t bds;
    uint8_t value[MODE_S_REGISTER_SIZE];
};

struct sim_downlink {
    double at_s;
    struct sensor_packet packet;
    bool invalid_lv;
};

struct sim_broadcast {
    double at_s;
    uint8_t message[MODE_S_REGISTER_SIZE];
};

struct sim_callsign_change {
    double at_s;
    char callsign[CALLSIGN_SIZE];
};

/* An ACAS resolution advisory. The flight does not follow it. */
struct sim_advisory {
    double from_s, to_s;
    bool descend;    /* or else climb */
    uint32_t threat; /* the intruder's address; 0 if it is unknown */
};

struct sim_turn {
    double from_s, to_s;
    double rate_deg_s; /* positive is to the right */
};

/* A part of a path over the ground, which lasts until the next begins. */
struct sim_leg {
    double from_s;
    double latitude_deg, longitude_deg;
    struct polar_velocity velocity;
    double turn_deg_s, acceleration_nm_s2;
};

/* A climb or descent, and the level flight after it. */
struct sim_climb {
    double from_s;
    double flight_level, climb_ft_min, cleared_level;
};

/* What a recorded transponder said of itself, until the next. */
struct sim_status {
    double from_s;
    uint16_t mode_a;
    bool has_capability;
    struct transponder_capability capability;
};

/* What a recorded register held, until its next reading. A day has millions, so it is small. */
struct sim_reading {
    float after_s; /* the flight's start */
    struct sim_register contents;
};

struct sim_aircraft {
    uint32_t address; /* two may share one */
    char callsign[CALLSIGN_SIZE];
    uint16_t mode_a;
    bool has_mode_1, has_mode_2;
    uint8_t mode_1; /* A << 2 | B */
    uint16_t mode_2;

    double latitude_deg, longitude_deg; /* at `start_s` */
    double flight_level;
    double speed_kt;
    double heading_deg;
    double climb_ft_min;
    /* Where the climb ends. If that is not ahead, it ends at FL 600 or FL 0. */
    double cleared_level;
    bool on_ground;
    double start_s, end_s; /* an `end_s` of 0 is never */

    /* What takes over from the above, in order of time. `turns` become legs: flight_add_turn(). */
    const struct sim_leg *legs; /* none is faster than `speed_kt` */
    size_t leg_count;
    const struct sim_climb *climbs;
    size_t climb_count;

    bool without_mode_s;
    unsigned transponder_level;
    bool echo;       /* it sends each uplinked packet back down */
    bool locked_out; /* it answers no all-call */

    const struct sim_register *registers; /* fixed contents */
    size_t register_count;
    const struct sim_interval *silent; /* no replies then */
    size_t silent_count;
    const struct sim_downlink *downlinks;
    size_t downlink_count;
    const struct sim_broadcast *broadcasts;
    size_t broadcast_count;
    const struct sim_callsign_change *callsign_changes;
    size_t callsign_change_count;
    const struct sim_advisory *advisories;
    size_t advisory_count;

    /* Only from a recording. */
    const struct sim_status *statuses; /* in order of time */
    size_t status_count;
    const struct sim_reading *readings; /* in order of register, and then of time */
    size_t reading_count;
};

struct sim_traffic {
    /* Generated flights. One that has flown out of the area is replaced by one that flies in. */
    unsigned count;
    uint32_t seed;
    double mode_ac_share; /* of flights without Mode S */
    bool echo;

    /* The flights of `recording`. They never change, so any number of skies may share them. */
    const struct sim_aircraft *recorded;
    size_t recorded_count;
    double recording_s; /* its length; 0 without one */
};

struct sky;
struct sim_observer;

struct sim_settings {
    double scan_period_s;
    double beam_width_deg;
    struct sim_traffic traffic;
    const struct sim_aircraft *aircraft;
    size_t aircraft_count;

    double reply_loss;        /* the chance that any one reply is lost */
    double fade_share;        /* of the time that each flight spends in a fade */
    unsigned fade_scans;      /* how long a fade lasts */
    double range_noise_nm;    /* standard deviation */
    double azimuth_noise_deg; /* standard deviation */
    uint32_t seed;            /* of loss, noise and reply probability */
    unsigned sector_budget;
    unsigned target_budget;

    const struct sim_interval *failures; /* it cannot be opened during one */
    size_t failure_count;
    const struct sim_interval *stalls; /* it says nothing at all */
    size_t stall_count;

    /*
     * Not from the config. A sky that outlives the sensor, in place of `traffic` and `aircraft`.
     * Without one, each opening starts the flights and all scripts afresh.
     */
    struct sky *sky;
    const struct sim_observer *observer; /* may be NULL */
    double reach_nm; /* saves work: no surveillance map will hold a flight at a greater range */
};

#endif
