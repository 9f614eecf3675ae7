#include "daemon/sensors/sim/detection.h"

#include "codec/bds.h"
#include "daemon/sensors/sim/observer.h"
#include "daemon/sensors/sim/registers.h"
#include "daemon/sensors/sim/replies.h"

#include <math.h>

#define LAST_RANGE_NM (SIM_RANGE_NM - 1.0 / 256)
#define DEVIATIONS_COVERED 4

enum {
    /* A key is a place in the sky, under a count of that place's acquisitions that is never 0. */
    KEY_PLACE_BITS = 17,
    KEY_ACQUISITIONS = (1 << (32 - KEY_PLACE_BITS)) - 1,
};

_Static_assert(2 * SIM_MAX_AIRCRAFT <= 1 << KEY_PLACE_BITS, "each place in the sky needs its keys");

struct contact *contact_with_key(const struct sim *sim, uint32_t key)
{
    size_t place = key & ((1U << KEY_PLACE_BITS) - 1);

    if (!key || place >= sky_size(sim->antenna.sky) || sim->antenna.contacts[place].key != key)
        return NULL;
    return &sim->antenna.contacts[place];
}

/* ---- Measuring ---- */

/* A normal distribution, by Box and Muller's method. */
static double noise(struct random *random, double deviation)
{
    double radius = sqrt(-2 * log(1 - random_between(random, 0, 1)));

    return deviation * radius * cos(random_between(random, 0, 2 * M_PI));
}

static struct plot measure(const struct pass *pass)
{
    struct sim *sim = pass->sim;
    const struct sim_settings *settings = &sim->settings;
    struct plot plot = {pass->at_s, pass->contact->polar, pass->contact->state.position.height_m,
                        0};
    struct polar_position *polar = &plot.polar;

    if (sim_is_exact(sim))
        return plot;
    polar->rho_nm += noise(&sim->random, settings->range_noise_nm);
    polar->rho_nm = fmin(fabs(polar->rho_nm), LAST_RANGE_NM);
    polar->theta_deg =
        degrees_normal(polar->theta_deg + noise(&sim->random, settings->azimuth_noise_deg));
    plot.error_nm = DEVIATIONS_COVERED * (settings->range_noise_nm +
                                          polar->rho_nm * to_radians(settings->azimuth_noise_deg));
    return plot;
}

static bool covers(const struct sim *sim, const struct sensor_map *map, struct position position)
{
    return map &&
           sim->host->covers(map, position.latitude_deg, position.longitude_deg, position.height_m);
}

static struct position position_of(const struct sim *sim, const struct plot *plot)
{
    return site_from_polar(&sim->antenna.site, plot->polar, plot->height_m);
}

void detection_prepare(struct pass *pass)
{
    const struct sim *sim = pass->sim;
    const struct contact *contact = pass->contact;

    pass->audible = !contact_is_gone(&sim->antenna, contact) &&
                    flight_replies(pass->flight, pass->at_s) &&
                    radio_has_path(sim->antenna.site.position.height_m, contact->polar.rho_nm,
                                   contact->state.position.height_m) &&
                    !radio_fades(&sim->settings, sim->id, pass->flight, pass->at_s);
    if (!pass->audible)
        return;
    pass->plot = measure(pass);
    pass->position = sim_is_exact(sim) ? contact->state.position : position_of(sim, &pass->plot);
    pass->detectable = covers(sim, sim->state.surveillance, pass->position);
}

/* ---- Roll-calls ---- */

enum reach aim_reach(const struct sim *sim, struct polar_position aim,
                     const struct contact *contact)
{
    return roll_call_reach(aim, 0, sim->settings.beam_width_deg, contact->polar);
}

bool job_is_on_target(const struct pass *pass, const struct sensor_job *order)
{
    if (order->target.key && order->target.key == pass->contact->key)
        return pass->reach == REACH_REPLY || pass->detected;
    return aim_reach(pass->sim, order->target.position, pass->contact) == REACH_REPLY;
}

static unsigned count_announcements(const struct pass *pass, const struct job_list *jobs)
{
    const struct job *job;
    unsigned count = pass->contact->shared_job != 0;

    TAILQ_FOREACH(job, jobs, in_list)
        count += job->order.kind == SENSOR_JOB_ACQUIRE && job_is_on_target(pass, &job->order);
    return count;
}

/* The sensor commands a lockout where it believes the flight to be in the lockout map. */
static void lock_out(const struct pass *pass, struct position believed)
{
    const struct sim *sim = pass->sim;
    struct lockout lockout = sim_lockout(sim);
    bool is_known_inside = pass->detected && sim->state.lockout == sim->state.surveillance;

    if (!is_known_inside && !covers(sim, sim->state.lockout, believed))
        return;
    lockout.until_s = pass->contact->locked_until_s = pass->at_s + LOCKOUT_S;
    transponder_lock_out(&pass->flight->transponder, lockout);
}

/* A lost flight that we hold locked out is called until that lapses: no all-call finds it. */
static bool is_followed(const struct pass *pass)
{
    return pass->contact->key || pass->at_s < pass->contact->locked_until_s;
}

static enum pass_result interrogate(struct pass *pass, unsigned announcements)
{
    struct contact *contact = pass->contact;
    bool has_mode_s = pass_has_level(pass, 1);
    bool hears_all_call = !has_mode_s || !pass_locked_out(pass);
    struct plot expected = {0};

    if (is_followed(pass)) {
        expected = predictor_plot_at(&contact->predictor, pass->at_s);
        pass->reach = roll_call_reach(expected.polar, expected.error_nm,
                                      pass->sim->settings.beam_width_deg, contact->polar);
    }
    unsigned replies = announcements + (hears_all_call || pass->reach == REACH_REPLY);
    bool heard = false;

    for (unsigned reply = 0; reply < replies && !heard; reply++)
        heard = !random_chance(&pass->sim->random, pass->sim->settings.reply_loss);
    pass->detected = heard && pass->detectable;
    if (pass->detected && has_mode_s && hears_all_call)
        reply_add_all_call(pass, &pass->routine);
    /* A roll-call that reaches the transponder locks it out, even if its reply is lost. */
    if (has_mode_s && (pass->detected || (contact->key && pass->reach >= REACH_TRANSPONDER)))
        lock_out(pass, heard ? pass->position : position_of(pass->sim, &expected));

    if (heard)
        return pass->detected ? SIM_DETECTED : SIM_MEASURED_OUTSIDE;
    if (replies > 0)
        return SIM_REPLY_LOST;
    return pass->reach != REACH_NOT_CALLED || contact->is_sought ? SIM_OFF_TARGET : SIM_NOT_CALLED;
}

/* ---- The routine report ---- */

/* What the transponder has announced since the last detection, and still announces. */
static void extract_announcements(struct pass *pass)
{
    const struct sim_aircraft *plan = pass->flight->plan;
    double detected_s = pass->contact->detected_s;
    double since_s = fmax(detected_s, pass->at_s - ANNOUNCEMENT_S);

    for (size_t i = 0; i < plan->broadcast_count; i++)
        if (plan->broadcasts[i].at_s > since_s && plan->broadcasts[i].at_s <= pass->at_s)
            reply_add_broadcast(&pass->routine, plan->broadcasts[i].message);
    for (size_t i = 0; i < plan->callsign_change_count; i++) {
        struct flight_state changed = {.at_s = plan->callsign_changes[i].at_s};
        uint8_t message[MODE_S_REGISTER_SIZE];

        if (changed.at_s <= detected_s || changed.at_s > pass->at_s)
            continue;
        reply_add_register(pass, &pass->routine, BDS_IDENTIFICATION);
        register_read(pass->flight, &changed, BDS_IDENTIFICATION, message);
        if (changed.at_s > since_s)
            reply_add_broadcast(&pass->routine, message);
    }
    if (flight_advisory(pass->flight, since_s, pass->at_s))
        reply_add_register(pass, &pass->routine, BDS_ADVISORY);
}

static void extract_usual_registers(struct pass *pass, bool acquired)
{
    if (acquired) {
        reply_add_register(pass, &pass->routine, BDS_DATA_LINK_CAPABILITY);
        reply_add_register(pass, &pass->routine, BDS_GICB_CAPABILITY);
        reply_add_register(pass, &pass->routine, BDS_IDENTIFICATION);
    } else {
        reply_add_callsign(pass, &pass->routine);
    }
    reply_add_register(pass, &pass->routine, BDS_VERTICAL_INTENTION);
    reply_add_register(pass, &pass->routine, BDS_TRACK_AND_TURN);
    reply_add_register(pass, &pass->routine, BDS_HEADING_AND_SPEED);
    extract_announcements(pass);
}

static void report_detection(struct pass *pass)
{
    struct contact *contact = pass->contact;
    bool has_mode_s = pass_has_level(pass, 1), acquired = !contact->key;

    /* A first velocity comes from an exact sensor itself, or else from register 50. */
    if (acquired)
        predictor_start(&contact->predictor, &pass->plot,
                        sim_is_exact(pass->sim) || pass_has_level(pass, LEVEL_COMM_A_B)
                            ? &contact->state.velocity
                            : NULL);
    else
        predictor_update(&contact->predictor, &pass->plot);
    if (acquired) {
        contact->acquisitions = contact->acquisitions % KEY_ACQUISITIONS + 1;
        contact->key =
            (uint32_t)contact->acquisitions << KEY_PLACE_BITS | (uint32_t)pass->flight->place;
    }
    pass->routine.target.descriptor.type = has_mode_s ? DETECTION_ROLL_CALL : DETECTION_SSR;
    reply_add_plot(pass, &pass->routine);
    reply_add_code(pass, &pass->routine);
    reply_add_level(pass, &pass->routine, has_mode_s);
    if (has_mode_s)
        reply_add_address(pass, &pass->routine);
    if (pass_has_level(pass, LEVEL_COMM_A_B))
        extract_usual_registers(pass, acquired);
    contact->detected_s = pass->at_s;
}

void detection_run(struct pass *pass, const struct job_list *jobs)
{
    const struct sim *sim = pass->sim;
    const struct sim_observer *observer = sim->settings.observer;
    struct contact *contact = pass->contact;
    struct pass_truth truth = {
        .flight = pass->flight,
        .state = &contact->state,
        .asker = sim_lockout(sim),
        .tracked = contact->key,
        .result = SIM_NOT_CALLED,
    };

    if (pass->audible) {
        unsigned announcements = count_announcements(pass, jobs);

        truth.announced = announcements > 0;
        truth.result = interrogate(pass, announcements);
    }
    contact->is_sought = false;
    contact->shared_job = 0;
    if (pass->detected)
        report_detection(pass);
    if (!observer || contact_is_gone(&sim->antenna, contact))
        return;
    truth.is_due = sim_is_exact(sim) ? pass->detectable
                                     : pass->audible && covers(sim, sim->state.surveillance,
                                                               contact->state.position);
    truth.locked_by_another =
        transponder_locked_by_another(&pass->flight->transponder, truth.asker, pass->at_s);
    observer->passed(observer->context, &truth);
}
