/*
 * Inside the simulated sensor: what happens while the beam is on one flight.
 *
 * All interrogations of a pass are made first and told afterwards, because the routine report has
 * to come first and yet carries registers that jobs have read.
 */
#ifndef DAEMON_SENSORS_SIM_PASS_H
#define DAEMON_SENSORS_SIM_PASS_H

#include "daemon/base/random.h"
#include "daemon/sensors/sim/antenna.h"
#include "daemon/sensors/sim/sim.h"

struct directed_reply {
    uint64_t job;
    struct sensor_report report;
};

struct sim {
    struct sensor_host *host;
    struct sim_settings settings;
    uint16_t id; /* SAC << 8 | SIC */
    bool owns_sky;
    struct sensor_state state;
    struct random random;
    struct antenna antenna;
    bool turning;          /* the antenna has been pointed, and has not stalled since */
    double resume_s;       /* when it is to start turning */
    double midnight_s;     /* on the sky's clock; follows the host's time of day */
    struct job_table jobs; /* one for a known flight waits with its contact, */
    struct job_list sector_jobs[SENSOR_SECTORS]; /* and any other here */
    struct job_list sweeping;                    /* those of the sector being swept */
    struct directed_reply *replies;              /* of the present pass */
    size_t reply_count, reply_room;
};

struct pass {
    struct sim *sim;
    struct contact *contact;
    struct flight *flight; /* counts only if it is audible */
    double at_s;
    bool audible;             /* it is on, and there is a radio path */
    struct plot plot;         /* what a reply would measure, */
    struct position position; /* and where that is */
    bool exposed;             /* audible, and that plot is in the surveillance map */
    enum reach reach;         /* of the sensor's own roll-calls for a flight that it tracks */
    bool detected;
    bool uplink_failed;
    unsigned downlinks_taken;
    struct sensor_report routine;
};

/* ---- pass.c ---- */

void pass_over(struct sim *sim, struct contact *contact);

/* Emits each job's outcome, and frees it. */
void end_jobs(struct sim *sim, struct job_list *jobs);

/* ---- detection.c ---- */

/* Fills in what a pass starts from: whether the flight is audible and exposed, and its plot. */
void detection_prepare(struct pass *pass);

/* Routine surveillance, with the roll-calls of these jobs. It sets `detected` and `routine`. */
void detection_run(struct pass *pass, const struct job_list *jobs);

/* The tracked contact with this key, or NULL. */
struct contact *contact_with_key(const struct sim *sim, uint32_t key);

/* What becomes of one roll-call with this aim, at the contact's next pass. */
enum reach aim_reach(const struct sim *sim, struct polar_position aim,
                     const struct contact *contact);

/* Whether a job's interrogations get a reply: by the sensor's own track, or else by their aim. */
bool job_is_on_target(const struct pass *pass, const struct sensor_job *order);

/* ---- replies.c ---- */

/* Whether it measures without noise. */
bool sim_is_exact(const struct sim *sim);

double sim_time_of_day(const struct sim *sim, double at_s);

/* This sensor's name and code, as a transponder knows them. */
struct lockout sim_lockout(const struct sim *sim);

/* Draws whether one reply gets back. */
bool reply_arrives(const struct pass *pass);

/* Whether the transponder has Mode S and at least this level. */
bool pass_has_level(const struct pass *pass, unsigned level);
bool pass_locked_out(const struct pass *pass);

/* Each adds to a report what one kind of reply tells. */
void reply_add_plot(const struct pass *pass, struct sensor_report *report);
void reply_add_code(const struct pass *pass, struct sensor_report *report);
void reply_add_level(const struct pass *pass, struct sensor_report *report, bool by_mode_s);
void reply_add_address(const struct pass *pass, struct sensor_report *report);
void reply_add_all_call(const struct pass *pass, struct sensor_report *report);
void reply_add_callsign(const struct pass *pass, struct sensor_report *report);
void reply_add_register(const struct pass *pass, struct sensor_report *report, uint8_t bds);
void reply_add_broadcast(struct sensor_report *report, const uint8_t *message);

/* ---- interrogation.c ---- */

extern const uint32_t sim_modes, sim_usual_modes;

/* Counts what a directed job sends whether or not anyone is there. */
void interrogation_begin(const struct sim *sim, struct job *job);

/* Puts the job's questions to the flight, and keeps any answer in the sensor's `replies`. */
void interrogation_reach(struct pass *pass, struct job *job);

#endif
