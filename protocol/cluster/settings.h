/* The config's `cluster` section. Link addresses are the host's business, and not here. */
#ifndef PROTOCOL_CLUSTER_SETTINGS_H
#define PROTOCOL_CLUSTER_SETTINGS_H

#include "protocol/core/settings.h"

#include <stddef.h>

enum {
    CLUSTER_MAX_NODES = 64,   /* this one included */
    CLUSTER_MAX_STATES = 255, /* numbered from 1 */
};

/* An entry of `nodes`: another node, never this one. Ids are unique. */
struct cluster_node_settings {
    uint16_t id;
    bool controller;
    bool change_over; /* false if it lacks message types 30 to 33 */
    /* Its surveillance map, unless the state in force gives another. NULL for a controller. */
    const struct coverage *surveillance;
};

struct cluster_member_settings {
    uint16_t id;                         /* a station of `nodes`, or this station */
    const struct coverage *surveillance; /* another member's map in this state; NULL: as in nodes */
};

/*
 * An entry of `states`. Numbers are unique. Several states may have the same members: the first is
 * then chosen, and a controller can command the others.
 */
struct cluster_state_settings {
    uint8_t number;                                /* number: 1 to 255 */
    const struct cluster_member_settings *members; /* members: each once, in any order */
    size_t member_count;
    struct interrogator_code code; /* ii_code or si_code: default the station's own */
    bool gives_code;               /* and does not leave it to each station */
    struct coverage_maps maps;     /* this station's; each NULL one is as in state 0 */
};

struct cluster_settings {
    const struct cluster_node_settings *nodes; /* up to CLUSTER_MAX_NODES - 1 */
    size_t node_count;
    const struct cluster_state_settings *states; /* up to CLUSTER_MAX_STATES; may be none */
    size_t state_count;

    /* A period is a NIM period. */
    double nim_period_s;
    double silence_periods;       /* until a node leaves our list */
    double startup_periods;       /* in which we list only ourselves */
    double agreement_periods;     /* without agreement, until stand-alone */
    unsigned move_repeat_periods; /* between acknowledged moves */
    unsigned change_over_tries;   /* of a list */
    unsigned change_over_scans;   /* between checks of a track, at most */
    unsigned acquisition_scans;   /* of track data that is not cancelled */
    unsigned acquisition_repeats; /* further copies of its first record */
    unsigned support_scans;       /* that measured data keeps a track alive */
    double support_s;             /* or this, if it is longer */
    unsigned stop_tries;

    unsigned max_roll_calls; /* aircraft that neighbours have announced and we have yet to find */
    unsigned max_stops;      /* stops that wait for their acknowledgement */
};

/* struct cluster_settings settings = {CLUSTER_DEFAULTS, .nodes = ...}; */
#define CLUSTER_DEFAULTS                                                                       \
    .nim_period_s = 1, .silence_periods = 3.5, .startup_periods = 2, .agreement_periods = 3.5, \
    .move_repeat_periods = 10, .change_over_tries = 3, .change_over_scans = 4,                 \
    .acquisition_scans = 10, .acquisition_repeats = 3, .support_scans = 3, .support_s = 12,    \
    .stop_tries = 3, .max_roll_calls = 16384, .max_stops = 16384

/*
 * Covers what nodes should have alike: each state's number, its members and the code that it gives,
 * and which of several with the same members comes first. Maps are each station's own.
 */
uint64_t cluster_states_digest(const struct cluster_settings *settings);

#endif
