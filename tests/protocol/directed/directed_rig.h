/* A station with directed interrogation and two clients, and all that it has answered them. */
#ifndef TESTS_PROTOCOL_DIRECTED_DIRECTED_RIG_H
#define TESTS_PROTOCOL_DIRECTED_DIRECTED_RIG_H

#include "codec/categories/cat007.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/directed/settings.h"
#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define SCAN_S 4.0
#define RANGE_NM 200.0

enum {
    CLIENT = 20 << 8 | 210,
    OTHER_CLIENT = 20 << 8 | 211,
    MAX_ANSWERS = 512,
    MAX_AIRCRAFT = 128,
};

struct answer {
    struct cat007_message message;
    struct route route;
    double at_s; /* from the start */
};

struct directed_rig {
    /* A test may change these before directed_start(). */
    struct station_settings station;
    struct directed_settings settings;
    struct sim_settings sim;
    struct sim_aircraft aircraft[MAX_AIRCRAFT];
    double time_of_day_s;
    struct route route; /* that requests come by; at any time */

    struct rig *rig;
    struct coverage *map;
    double started_s;
    struct answer answers[MAX_ANSWERS];
    size_t answer_count;
    struct target_report last_published; /* detection, in CAT048 */
};

extern struct directed_rig directed;

/* A test case whose tests each get a fresh `directed`. */
TCase *directed_case(Suite *suite, const char *name);

/* A Mode S aircraft at FL 100 that stands still, with Mode 3/A code 1234. */
struct sim_aircraft *directed_add_aircraft(uint32_t address, double rho_nm, double theta_deg);

/* Starts with the simulator, and runs until it tracks all and its beam is just past north. */
void directed_start(void);
void directed_start_with(const struct sensor_driver *driver);

/* Takes the map for surveillance: before the start, or by a reload. */
void directed_use_map(struct coverage *map);

/* Takes in what the station has sent. Running and sending do that too. */
void directed_collect(void);
void directed_run(double seconds);
double directed_now_s(void);

/* Valid requests from CLIENT, at the present time. */
struct cat007_message position_request(uint16_t number, double rho_nm, double theta_deg);
struct cat007_message window_request(uint16_t number, struct polar_window window);
struct cat007_message track_request(uint16_t number, uint16_t track_number);
struct cat007_message register_request(uint16_t number, uint32_t address, uint8_t bds);

struct cat007_message with_modes(struct cat007_message request, uint32_t modes);
struct cat007_message with_address(struct cat007_message request, uint32_t address);
struct cat007_message with_priority(struct cat007_message request);
struct cat007_message from_other_client(struct cat007_message request);
uint16_t directed_track_number(uint32_t address);

void directed_send(struct cat007_message request);
void directed_send_block(const uint8_t *block, size_t size);

/* Sends, and gives the answer that came at once: "ack", "ack 64 65" or "reject 67". */
const char *directed_first_answer(struct cat007_message request);

/* The answers with this number so far, a letter each: Ack, Reject, Finished, Target, Completed. */
const char *directed_transcript(uint16_t number);

/* Sends a request, runs for three scans, and gives its transcript. */
const char *directed_interrogate(struct cat007_message request);

/* The first answer of this type with this number. There must be one. */
const struct answer *directed_answer(uint16_t number, enum cat007_type type);
const struct target_report *directed_target(uint16_t number);
const struct cat007_result *directed_result(uint16_t number);

/* The flags of I007/450 that are set, out of "NTAC". */
const char *directed_flags(uint16_t number);

/* Decodes a block of the station's, and checks it against section 6.7. */
void directed_decode(const struct sent *sent, struct cat007_message *message);

#endif
