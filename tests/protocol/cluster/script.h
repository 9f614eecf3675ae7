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
#ifndef TESTS_PROTOCOL_CLUSTER_SCRIPT_H
#define TESTS_PROTOCOL_CLUSTER_SCRIPT_H

#include "codec/categories/cat017.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/cluster/cluster.h"
#include "protocol/tracks/table.h"
#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define SCRIPT_SCAN_S 4.0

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
    SCRIPT_MAX_SENT = 4096,
    SCRIPT_MAX_AIRCRAFT = 600,
};

struct sent_message {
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

struct script_config {
    struct station_settings station;
    struct cluster_settings cluster;
    struct cluster_node_settings nodes[4]; /* EAST, WEST and the two controllers */
    struct cluster_state_settings states[4];
    struct cluster_member_settings members_of_state_3[2];
};

struct script {
    /* A test may change these before script_start(). */
    struct script_config config;
    const struct sensor_driver *driver;
    struct sim_settings sim;
    double time_of_day_s;

    enum list_answer east_answers; /* may be changed at any time */
    double east_clock_offset_s;    /* in script_track_data() */

    struct rig *rig;
    struct sent_message sent[SCRIPT_MAX_SENT]; /* since script_forget() */
    size_t sent_count;
    struct target_report last_report; /* in CAT048 */
    bool clu;                         /* in CAT034 */
    struct coverage *own_map, *east_map, *west_map;
    struct coverage *small_map, *wide_east_map; /* of state 3: ours to 60, EAST's from 10 */

    /* Private. */
    struct sim_aircraft aircraft[SCRIPT_MAX_AIRCRAFT];
    struct sim_interval silences[SCRIPT_MAX_AIRCRAFT];
    struct script_config *reloaded;
    const char *lists[SICS];
    double started_s, next_nims_s;
    size_t told[SICS], considered;
};

extern struct script script;

/* A test case in which each test gets a fresh script that has not started. */
TCase *script_case(Suite *suite, const char *name);

struct position script_place(double along_nm);

/* At FL 300 with code 1234. It flies along the line, eastwards if the speed is positive. */
struct sim_aircraft *script_add_aircraft(uint32_t address, double along_nm, double speed_kt);
void script_silence(struct sim_aircraft *aircraft, double from_s, double to_s);

void script_start(void);

/* Starts, agrees with EAST, which HAS_ALL from then on, runs until 8 s and forgets all messages. */
void script_start_with_east(void);

/* Reloads with a copy of `script.config`, and frees the copy before it. */
void script_reload(void);

void script_run_until(double at_s);
void script_run(double seconds);
double script_now_s(void);

/* The node sends a NIM with this list, now and each second; NULL makes it fall silent. */
void script_lists(enum sic from, const char *list);

void script_send(enum sic from, struct cat017_message message);
void script_send_address(enum sic from, enum cat017_type type, uint32_t address);
void script_send_state(enum sic from, enum cat017_type type, uint8_t state);

/* A segment or a reply with one address, or with none for 0. */
void script_send_list(enum sic from, enum cat017_type type, uint32_t address);

/* Measured now, of an aircraft such as script_add_aircraft() makes. */
struct cat017_message script_track_data(uint32_t address, double along_nm, double speed_kt);
struct cat017_message with_drn(struct cat017_message message, uint16_t drn);

/* The types sent to a node since the last call for it, but for NIMs and answered lists: "31 10". */
const char *script_news(enum sic to);
void script_forget(void);

/* Messages of one type to one node. A negative index counts from the last. There must be one. */
size_t script_count(enum sic to, enum cat017_type type);
const struct sent_message *script_sent(enum sic to, enum cat017_type type, int index);
const struct cat017_message *script_last(enum sic to, enum cat017_type type);

/* The list of our last NIM to a node. */
const char *script_list(enum sic to);

/* Mode, state and members: "distributed 2 of 23". */
const char *script_mode(void);

struct cluster *script_cluster(void);
struct cluster_status script_status(void);

/* The open flows, as `modesctl requests` has them: "request waiting, roll-call queued". */
const char *script_flows(void);

/* The node's alarm; empty if there is none. */
const char *script_alarm(void);

const struct track *script_track(uint32_t address);
double script_drops(const char *reason);

/* How many handovers have had this outcome. */
double script_handovers(const char *outcome);

#endif
