/*
 * What the simulated sensor is told. Zero stands for the default throughout, so a literal names
 * only what matters to it. The comments give the config key, where it is not the member's name,
 * then the default and the range. Times count from the start, and run from 0 to SIM_MAX_TIME_S.
 * Lists may be in any order, unless their comment gives one.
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
    uint8_t bds;                         /* two hex digits */
    uint8_t value[MODE_S_REGISTER_SIZE]; /* 14 hex digits */
};

struct sim_downlink {
    double at_s;
    /* data: in hex, 1 to 28 octets from level 2, up to 160 from level 4 */
    struct sensor_packet packet;
    bool invalid_lv; /* false */
};

struct sim_broadcast {
    double at_s;
    uint8_t message[MODE_S_REGISTER_SIZE]; /* 14 hex digits */
};

struct sim_callsign_change {
    double at_s;
    char callsign[CALLSIGN_SIZE];
};

/* An ACAS resolution advisory. The flight does not follow it. */
struct sim_advisory {
    double from_s, to_s;
    bool descend;    /* false, which is "climb" */
    uint32_t threat; /* the intruder's address; unidentified */
};

struct sim_turn {
    double from_s, to_s;
    double rate_deg_s; /* -15 to 15; positive is to the right */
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
    uint32_t address;             /* six hex digits; required with Mode S; two may share one */
    char callsign[CALLSIGN_SIZE]; /* none; up to 8 of A to Z, 0 to 9 and space */
    uint16_t mode_a;              /* "0000"; four octal digits */
    bool has_mode_1, has_mode_2;  /* whether the next two keys are given */
    uint8_t mode_1;               /* two octal digits, "00" to "73"; kept as A << 2 | B */
    uint16_t mode_2;              /* four octal digits */

    double latitude_deg, longitude_deg; /* latitude, longitude: at `start_s`; required */
    double flight_level;                /* 0; -12 to 1267 */
    double speed_kt;                    /* 0; 0 to 4000 */
    double heading_deg;                 /* 0; 0 to 360 */
    double climb_ft_min;                /* 0; -20000 to 20000 */
    /* Where that ends: -12 to 1267. If it is not ahead, at FL 600 or FL 0. */
    double cleared_level;
    bool on_ground;        /* false */
    double start_s, end_s; /* 0, and never; `end_s` is the later */

    /* What takes over from the above, in order of time. `turns` become legs: flight_add_turn(). */
    const struct sim_leg *legs; /* none is faster than `speed_kt` */
    size_t leg_count;
    const struct sim_climb *climbs;
    size_t climb_count;

    bool without_mode_s;        /* mode_s = false; the default is true */
    unsigned transponder_level; /* 4; 1 to 5 */
    bool echo;                  /* false; true sends each uplinked packet back down */
    bool locked_out;            /* false; true answers no all-call */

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
    unsigned count;       /* 0; 0 to SIM_MAX_AIRCRAFT */
    uint32_t seed;        /* 0; 0 to 2^31 - 1 */
    double mode_ac_share; /* of flights without Mode S: 0; 0 to 1 */
    bool echo;            /* false; as for a scripted aircraft */

    /* The flights of `recording`. They never change, so any number of skies may share them. */
    const struct sim_aircraft *recorded;
    size_t recorded_count;
    double recording_s; /* its length; 0 without one */
};

struct sky;
struct sim_witness;

struct sim_settings {
    double scan_period_s;  /* 4; 0.25 to 20 */
    double beam_width_deg; /* 2.4; 0.1 to 10 */
    struct sim_traffic traffic;
    const struct sim_aircraft *aircraft;
    size_t aircraft_count;

    double reply_loss;        /* the chance that any one reply is lost: 0; 0 to 1 */
    double fade_share;        /* of the time that each flight spends in a fade: 0; 0 to 0.5 */
    unsigned fade_scans;      /* how long a fade lasts: 4; 1 to 100 */
    double range_noise_nm;    /* standard deviation: 0; 0 to 1 */
    double azimuth_noise_deg; /* standard deviation: 0; 0 to 2 */
    uint32_t seed;            /* of loss, noise and reply probability: 0; 0 to 2^31 - 1 */
    unsigned sector_budget;   /* 4096; 1 to 65536 */
    unsigned target_budget;   /* 64; 1 to 1024 */

    const struct sim_interval
        *failures; /* it reports a failure, and cannot be opened until the end */
    size_t failure_count;
    const struct sim_interval *stalls; /* it says nothing at all */
    size_t stall_count;

    /*
     * Not from the config. A sky that outlives the sensor, in place of `traffic` and `aircraft`.
     * Without one, each opening starts the flights and all scripts afresh.
     */
    struct sky *sky;
    const struct sim_witness *witness; /* may be NULL */
    double reach_nm; /* saves work: no surveillance map will hold a flight at a greater range */
};

#endif
