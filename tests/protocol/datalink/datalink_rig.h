/*
 * A station with the data link, the simulator and three users. A test changes the
 * settings in `dl`, starts it, and compares what each user hears with a transcript.
 *
 * The scan takes 4 s. dl_start() returns at a north crossing, and the beam meets JET 1 s after
 * each.
 */
#ifndef TESTS_PROTOCOL_DATALINK_DATALINK_RIG_H
#define TESTS_PROTOCOL_DATALINK_DATALINK_RIG_H

#include "codec/categories/cat018.h"
#include "daemon/sensors/sim/sim.h"
#include "protocol/datalink/settings.h"
#include "tests/support/rig.h"
#include "tests/support/suite.h"

#define SCAN_S 4.0
#define STARTED_S (3 * SCAN_S) /* the sky's time when dl_start() returns */
#define HANDED_OVER_S 0.9      /* from north, until the sensor has JET's jobs */
#define GAP_S 30.0             /* for which an aircraft outlives its track */

enum {
    GDLP = 20 << 8 | 200,
    OTHER_GDLP,
    LOCAL,
    JET = 0x3C6586,
    PROP = 0x4CA123, /* west of the station, once dl_add_prop() has been called */
    NOBODY = 0xABCDEF,
};

struct heard {
    struct instant at;
    struct route route;
    struct cat018_message message;
    TAILQ_ENTRY(heard) link;
};

extern struct datalink_rig {
    struct station_settings station;
    struct datalink_settings settings;
    struct datalink_user_settings users[DATALINK_MAX_USERS];
    struct sim_settings sim;
    struct sim_aircraft aircraft[4]; /* the first is JET */
    struct sensor_driver driver;
    double time_of_day_s; /* at the start */

    struct rig *rig;
    unsigned published[256]; /* CAT048 reports that have held each register */
    /* Private. */
    struct coverage *map;
    TAILQ_HEAD(, heard) inbox;
    struct heard *taken;
} dl;

/* A test case whose tests each get a fresh `dl`. */
TCase *dl_case(Suite *suite, const char *name);

struct sim_aircraft *dl_add_prop(void);

/* Makes the simulator a sensor that only listens, or one that never gives a job back. */
void dl_only_listen(void);
void dl_never_withdraw(void);

/* Starts the station at time 0, without users. */
void dl_start_without_users(void);

/* Starts it, lets the tracks form, associates all users and forgets what they have heard. */
void dl_start(void);

void dl_run(double seconds);
double dl_now_s(void);

/* Hands the station a detection with these items, which may be NULL, as if from the sensor. */
void dl_detect(uint32_t address, struct polar_position position, const struct target_report *items);
struct polar_position dl_track_position(uint32_t address);

/* Hands the station `dl.station` again, after a change. */
void dl_reload(void);

/* Each user has a connection of its own. */
struct route dl_route(uint16_t user);
void dl_send(uint16_t user, struct cat018_message message);
void dl_send_by(struct route route, uint16_t user, struct cat018_message message);
void dl_send_bare(uint16_t user, enum cat018_type type);
void dl_disconnect(uint16_t user);

struct cat018_message dl_gicb(uint32_t number, uint32_t address, uint8_t bds);
struct cat018_message dl_periodic(uint32_t number, uint8_t bds, uint16_t period_s);
/* An SVC packet of priority 0. Each of its octets is the low octet of the number. */
struct cat018_message dl_packet(uint32_t number, uint32_t address, uint8_t size);
struct cat018_message dl_broadcast(uint32_t number, uint8_t priority, uint8_t duration_s,
                                   uint32_t sectors);
struct cat018_message dl_command(uint32_t address, struct cat018_command command);
struct cat018_message dl_flow(enum cat018_type type, uint32_t address);

/* The cancellation of this request; and of all of its service, for its aircraft. */
struct cat018_message dl_cancel(struct cat018_message request);
struct cat018_message dl_cancel_all(struct cat018_message request);

/*
 * Takes all that the user has heard, as in "ack 7 0/0, response 7 3/0, report 3C6586 EI". A result
 * is CAUSE/DIAG. Every message has been checked against the encoding rules.
 */
const char *dl_transcript(uint16_t user);
#define dl_expect(user, transcript) ck_assert_str_eq(dl_transcript(user), transcript)

/* The oldest message of this type to this user, valid until the next is taken; or NULL. */
const struct heard *dl_take(uint16_t user, enum cat018_type type);
/* The same for anyone's. */
const struct heard *dl_take_any(void);
/* Like dl_take(), but the test fails if there is none. */
const struct cat018_message *dl_must_take(uint16_t user, enum cat018_type type);
/* Takes all of them, and says how many there were. */
unsigned dl_count(uint16_t user, enum cat018_type type);
void dl_forget(void);

/* The first octet of each packet or broadcast that an aircraft has received, in hex. */
const char *dl_received(uint32_t address);

/* The open requests, as in "gicb 7 waiting: register 40 once, ...". */
const char *dl_requests(void);

double dl_metric(const char *name, const char *label_value);

#endif
