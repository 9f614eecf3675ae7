/* Routine surveillance in one pass: who is found, who is locked out, and what is read unasked. */
#ifndef DAEMON_SENSORS_SIM_DETECTION_H
#define DAEMON_SENSORS_SIM_DETECTION_H

#include "daemon/sensors/sim/state.h"

/* Fills in what a pass starts from: whether the flight is audible and detectable, and its plot. */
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

#endif
