/* A directing client's desk: a station with two clients, and all that it has answered. */
#ifndef TESTS_PROTOCOL_DIRECTED_DESK_H
#define TESTS_PROTOCOL_DIRECTED_DESK_H

#include "codec/categories/cat007.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/directed/settings.h"
#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define DESK_SCAN_S 4.0
#define DESK_RANGE_NM 200.0

enum {
    DESK_CLIENT = 20 << 8 | 210,
    DESK_OTHER_CLIENT = 20 << 8 | 211,
    DESK_MAX_ANSWERS = 512,
    DESK_MAX_AIRCRAFT = 128,
};

struct answer {
    struct cat007_message message;
    struct route route;
    double at_s; /* from the start */
};

struct desk {
    /* A test may change these before desk_start(). */
    struct station_settings station;
    struct directed_settings directed;
    struct sim_settings sim;
    struct sim_aircraft aircraft[DESK_MAX_AIRCRAFT];
    double time_of_day_s;
    struct route route; /* that requests come by; at any time */

    struct rig *rig;
    struct coverage *map;
    double started_s;
    struct answer answers[DESK_MAX_ANSWERS];
    size_t answer_count;
    struct target_report last_published; /* detection, in CAT048 */
};

extern struct desk desk;

/* A test case whose tests each get a fresh `desk`. */
TCase *desk_case(Suite *suite, const char *name);

/* A Mode S aircraft at FL 100 that stands still, with Mode 3/A code 1234. */
struct sim_aircraft *desk_add_aircraft(uint32_t address, double rho_nm, double theta_deg);

/* Starts with the simulator, and runs until it tracks all and its beam is just past north. */
void desk_start(void);
void desk_start_with(const struct sensor_driver *driver);

/* Takes in what the station has sent. Running and sending do that too. */
void desk_collect(void);
void desk_run(double seconds);
double desk_now_s(void);

/* Valid requests from DESK_CLIENT, at the present time. */
struct cat007_message position_request(uint16_t number, double rho_nm, double theta_deg);
struct cat007_message window_request(uint16_t number, struct polar_window window);
struct cat007_message track_request(uint16_t number, uint16_t track_number);
struct cat007_message register_request(uint16_t number, uint32_t address, uint8_t bds);

struct cat007_message with_modes(struct cat007_message request, uint32_t modes);
struct cat007_message with_address(struct cat007_message request, uint32_t address);
uint16_t desk_track_number(uint32_t address);

void desk_send(struct cat007_message request);
void desk_send_block(const uint8_t *block, size_t size);

/* Sends, and gives the answer that came at once: "ack", "ack 64 65" or "reject 67". */
const char *desk_ask(struct cat007_message request);

/* The answers with this number so far, a letter each: Ack, Reject, Finished, Target, Completed. */
const char *desk_story(uint16_t number);

/* Sends a request, runs for three scans, and gives its story. */
const char *desk_interrogate(struct cat007_message request);

/* The first answer of this type with this number. There must be one. */
const struct answer *desk_answer(uint16_t number, enum cat007_type type);
const struct target_report *desk_target(uint16_t number);
const struct cat007_result *desk_result(uint16_t number);

/* The flags of I007/450 that are set, out of "NTAC". */
const char *desk_flags(uint16_t number);

/* Decodes a block of the station's, and checks it against section 6.7. */
void desk_decode(const struct sent *sent, struct cat007_message *message);

#endif
