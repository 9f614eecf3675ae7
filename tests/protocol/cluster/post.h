/*
 * One node among neighbours that the test plays, and all that it has sent them.
 *
 * Three stations stand in a line, 150 NM apart, each with a range of 100 NM: WEST, OURS and EAST.
 * Places are NM along that line from OURS, so our map and EAST's overlap from 50 to 100. Our beam
 * crosses the eastern half 1.1 s into each scan of 4 s.
 *
 *     state 1: WEST, OURS, EAST on II 7     state 3: OURS, EAST on SI 9, with other maps
 *     state 2: OURS, EAST on II 8           state 4: WEST, EAST on II 10
 */
#ifndef TESTS_PROTOCOL_CLUSTER_POST_H
#define TESTS_PROTOCOL_CLUSTER_POST_H

#include "codec/categories/cat017.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/cluster/cluster.h"
#include "protocol/tracks/table.h"
#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define POST_SCAN_S 4.0

/* Each one's SIC; the SAC is 20. A list of nodes is written as their digits: "123". */
enum sic {
    WEST = 1,
    OURS,
    EAST,
    CONTROLLER = 8,
    SPARE_CONTROLLER,
    SICS
};

#define ID(sic) ((uint16_t)(20 << 8 | (sic)))

enum {
    PLANE = 0x3c6586,
    POST_MAX_LETTERS = 4096,
    POST_MAX_AIRCRAFT = 600,
};

struct letter {
    struct cat017_message message;
    double at_s;       /* from the start */
    bool was_answered; /* a list, by `east_answers` */
};

/* How EAST replies to each list by itself. */
enum list_answer {
    ANSWERS_NOTHING,
    HAS_ALL,
    LACKS_ALL,
};

struct post_config {
    struct station_settings station;
    struct cluster_settings cluster;
    struct cluster_node_settings nodes[4]; /* EAST, WEST and the two controllers */
    struct cluster_state_settings states[4];
    struct cluster_member_settings members_of_state_3[2];
};

struct post {
    /* A test may change these before post_start(). */
    struct post_config config;
    const struct sensor_driver *driver;
    struct sim_settings sim;
    double time_of_day_s;

    enum list_answer east_answers; /* may be changed at any time */
    double east_clock_offset_s;    /* in post_track_data() */

    struct rig *rig;
    struct letter letters[POST_MAX_LETTERS]; /* since post_forget() */
    size_t letter_count;
    struct target_report last_report; /* in CAT048 */
    bool clu;                         /* in CAT034 */
    struct coverage *own_map, *east_map, *west_map;
    struct coverage *small_map, *wide_east_map; /* of state 3: ours to 60, EAST's from 10 */

    /* Private. */
    struct sim_aircraft aircraft[POST_MAX_AIRCRAFT];
    struct sim_interval silences[POST_MAX_AIRCRAFT];
    struct post_config *reloaded;
    const char *lists[SICS];
    double started_s, next_nims_s;
    size_t told[SICS], considered;
};

extern struct post post;

/* A test case in which each test gets a fresh post that has not started. */
TCase *post_case(Suite *suite, const char *name);

struct position post_place(double along_nm);

/* At FL 300 with code 1234. It flies along the line, eastwards if the speed is positive. */
struct sim_aircraft *post_add_aircraft(uint32_t address, double along_nm, double speed_kt);
void post_silence(struct sim_aircraft *aircraft, double from_s, double to_s);

void post_start(void);

/* Starts, agrees with EAST, which HAS_ALL from then on, runs until 8 s and forgets all letters. */
void post_start_with_east(void);

/* Reloads with a copy of `post.config`, and frees the copy before it. */
void post_reload(void);

void post_run_until(double at_s);
void post_run(double seconds);
double post_now_s(void);

/* The node sends a NIM with this list, now and each second; NULL makes it fall silent. */
void post_lists(enum sic from, const char *list);

void post_send(enum sic from, struct cat017_message message);
void post_send_address(enum sic from, enum cat017_type type, uint32_t address);
void post_send_state(enum sic from, enum cat017_type type, uint8_t state);

/* A segment or a reply with one address, or with none for 0. */
void post_send_list(enum sic from, enum cat017_type type, uint32_t address);

/* Measured now, of an aircraft such as post_add_aircraft() makes. */
struct cat017_message post_track_data(uint32_t address, double along_nm, double speed_kt);
struct cat017_message with_drn(struct cat017_message message, uint16_t drn);

/* The types sent to a node since the last call for it, but for NIMs and answered lists: "31 10". */
const char *post_news(enum sic to);
void post_forget(void);

/* Letters of one type to one node. A negative index counts from the last. There must be one. */
size_t post_count(enum sic to, enum cat017_type type);
const struct letter *post_letter(enum sic to, enum cat017_type type, int index);
const struct cat017_message *post_last(enum sic to, enum cat017_type type);

/* The list of our last NIM to a node. */
const char *post_list(enum sic to);

/* Mode, state and members: "distributed 2 of 23". */
const char *post_standing(void);

struct cluster *post_cluster(void);
struct cluster_status post_status(void);

/* The open flows, as `modesctl requests` has them: "request waiting, roll-call queued". */
const char *post_flows(void);

/* The node's alarm; empty if there is none. */
const char *post_alarm(void);

const struct track *post_track(uint32_t address);
double post_drops(const char *reason);

/* How many handovers have had this outcome. */
double post_handovers(const char *outcome);

#endif
