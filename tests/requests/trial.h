/*
 * A trial is one seed's run: a station with the simulated sensor, its users and clients, and a
 * ledger of their requests. Each entry of the ledger holds what its peer has heard, next to what
 * the simulator has seen. Only types; times are on the sky's clock.
 */
#ifndef TESTS_REQUESTS_TRIAL_H
#define TESTS_REQUESTS_TRIAL_H

#include "codec/categories/cat007.h"
#include "codec/categories/cat018.h"
#include "daemon/base/random.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/datalink/settings.h"
#include "protocol/directed/settings.h"
#include "tests/requests/findings.h"
#include "tests/support/rig.h"

/* The surveillance map has no range between these azimuths. */
#define BLANK_FROM_DEG 200.0
#define BLANK_TO_DEG 250.0

#define KEEP_DOWNLINKS_S 30.0

enum {
    BUSY_SCANS = 80,  /* with requests and upsets */
    QUIET_SCANS = 40, /* after those, in which all must come to its end */

    /* The peers: one GDLP, then the local users, then the directing clients. */
    GDLP = 0,
    USERS = 3,
    CLIENTS = 3,
    PEERS = USERS + CLIENTS,
    FIRST_PEER_ID = 20 << 8 | 200,

    AIRCRAFT = 8,
    FIRST_ADDRESS = 0x400000,
    SCRIPTED_DOWNLINKS = 12, /* of each aircraft */
    OWN_REGISTERS = 32,      /* whose contents differ for each aircraft */
    FIRST_OWN_REGISTER = 0x70,
    OUTAGES = 2, /* at most, of each kind */

    AMPLE_BUDGET = 4096, /* of a sector: all work fits */
    SMALL_HOLD = 2,      /* a limit on held downlink packets that is soon reached */

    MAX_ENTRIES = 2048,
    MAX_DOWNLINKS = MAX_ENTRIES + AIRCRAFT * SCRIPTED_DOWNLINKS,
};

enum entry_kind {
    ENTRY_GICB,
    ENTRY_PACKET,
    ENTRY_BROADCAST,
    ENTRY_DIRECTED,
};

enum entry_state {
    ENTRY_UNANSWERED,
    ENTRY_OPEN,
    ENTRY_FINISHING, /* a directed request, between Finished and Completed */
    ENTRY_ENDED,
    ENTRY_DROPPED, /* with its association or connection */
};

/* From when work was due, or last had its turn. */
struct wait {
    unsigned scans; /* in which it could have been sent */
    unsigned bound; /* the highest that the competing work has allowed in any of them */
};

struct gicb_entry {
    uint8_t bds;
    struct cat018_gicb_properties properties;
    bool is_periodic;
    uint16_t period_s;
    double end_s;     /* 0 without an end time */
    double served_s;  /* when the register of its last response was read; 0 before the first */
    double delayed_s; /* when its user was last told of a delay */
};

struct packet_entry {
    struct cat018_packet_properties properties;
    struct sensor_packet packet;
    bool is_denied; /* its user was told that it has not arrived */
};

struct broadcast_entry {
    struct cat018_broadcast_properties properties;
    uint32_t sectors_sent;
};

struct directed_entry {
    enum cat007_type type;
    bool has_priority;
    uint32_t modes; /* no two requests have the same, so they tell whose a job is */
    bool lockout_override;
    struct polar_window window;
    bool is_accepted;
    bool is_denied; /* its client was told that nothing was sent */
    /* What the antenna has sent for it. */
    uint32_t sectors_sent; /* in which its job was done */
    bool was_thinned;      /* in some sector, its modes were sent less often than in full */
    unsigned all_calls, mark_x, roll_calls;
};

/* One request. Its number is its place in the ledger, counted from 1. */
struct entry {
    enum entry_kind kind;
    enum entry_state state;
    unsigned number, peer;
    uint64_t connection;
    struct aircraft_truth *aircraft; /* NULL if it names none */
    double asked_s;
    struct wait wait;
    struct wait
        wait_as_first; /* of a packet, while it is its user's most urgent for the aircraft */
    union {
        struct gicb_entry gicb;
        struct packet_entry packet;
        struct broadcast_entry broadcast;
        struct directed_entry directed;
    };
};

struct register_reading {
    double at_s; /* 0 if there has been none */
    uint8_t data[MODE_S_REGISTER_SIZE];
};

struct aircraft_truth {
    struct sim_aircraft *plan;
    const struct flight *flight;
    struct flight_state state; /* at the last pass */
    double audible_s;          /* the last pass at which it could answer */
    double detected_s;
    double steady_since_s; /* from when it has been detected in the data link map in every scan */
    struct register_reading readings[UINT8_MAX + 1];
    /* What the GDLP has asked for. */
    bool uplink_stopped, downlink_stopped, has_xoff;
    double flow_changed_s;
    struct wait downlink_wait;
};

/* A packet that the sensor has taken from an aircraft. */
struct taken_downlink {
    const struct aircraft_truth *aircraft;
    struct sensor_packet packet;
    double at_s;
    bool has_arrived;
    bool may_expire; /* the manual allows it, by what has happened since it was taken */
};

/* The GDLP's connection, while it takes blocks and writes none. */
struct clog {
    double until_s;                           /* when it is to close; 0 without a clog */
    uint8_t blocks[MAX_DOWNLINKS][UINT8_MAX]; /* the downlink packets in it */
    size_t block_count;
};

struct trial_peer {
    bool is_listed;    /* in the station's settings */
    bool is_connected; /* for a user, associated too */
    struct route route;
    double changed_s; /* when it last came or went */
    double back_s;    /* when it is to return */
};

/* What the station and its sensor are given. The station keeps the last, so there are two. */
struct trial_settings {
    struct station_settings station;
    struct datalink_settings datalink;
    struct datalink_user_settings users[USERS];
    struct directed_settings directed;
    struct directed_client_settings clients[CLIENTS];
};

struct trial_sky {
    struct sim_settings sim;
    struct sensor_driver driver;
    struct sim_aircraft plans[AIRCRAFT];
    struct sim_register registers[AIRCRAFT][OWN_REGISTERS];
    struct sim_downlink downlinks[AIRCRAFT][SCRIPTED_DOWNLINKS];
    struct sim_interval silences[AIRCRAFT], stalls[OUTAGES], failures[OUTAGES];
    struct coverage *map, *small_map;
};

struct trial {
    unsigned seed;
    struct random random;
    struct findings *findings;
    struct trial_sky sky;
    struct trial_settings both_settings[2], *settings;
    struct rig *rig;
    double scan_s;
    double start_time_of_day_s;
    double turning_since_s; /* INFINITY while the sensor is stalled or down */
    double reloaded_s;
    uint64_t connections;
    struct trial_peer peers[PEERS];
    struct clog clog;
    struct aircraft_truth aircraft[AIRCRAFT];
    struct entry entries[MAX_ENTRIES];
    size_t entry_count;
    const struct entry *cancelled; /* most recently; NULL before the first */
    struct taken_downlink downlinks[MAX_DOWNLINKS];
    size_t downlink_count;
};

#endif
