#include "daemon/sensors/sim/antenna.h"

#include "codec/base.h"

#include <math.h>
#include <stdlib.h>

/* How closely the time of a pass agrees with its azimuth. Its position is exact for that time. */
#define BEAM_TOLERANCE_TURNS 1e-5
/* Rounding must not put a flight that is due north at the end of the turn. */
#define NORTH_TOLERANCE_DEG 1e-7
/* Covers the climb of any flight, and the greater speed at height. */
#define CLOSING_MARGIN_KT 250.0

enum {
    MEETING_TRIES = 4, /* straight overhead, the azimuth may outrun the beam */
};

bool antenna_init(struct antenna *antenna, const struct sim_settings *settings,
                  struct position site)
{
    struct sky *sky = settings->sky;

    *antenna = (struct antenna){
        .sky = sky,
        .site = site_at(site),
        .scan_period_s = settings->scan_period_s,
        .reach_nm = settings->reach_nm,
        .contacts = calloc(sky_size(sky) + 1, sizeof(struct contact)),
    };
    for (size_t place = 0; antenna->contacts && place < sky_size(sky); place++) {
        struct contact *contact = &antenna->contacts[place];

        TAILQ_INIT(&contact->jobs);
        contact->detected_s = -INFINITY;
        contact->asleep = true;
    }
    return antenna->contacts;
}

void antenna_finish(struct antenna *antenna)
{
    free(antenna->contacts);
}

int64_t antenna_sector_at(const struct antenna *antenna, double at_s)
{
    return (int64_t)floor(at_s / antenna->scan_period_s * SENSOR_SECTORS);
}

double antenna_sector_start_s(const struct antenna *antenna, int64_t sector)
{
    return (double)sector * antenna->scan_period_s / SENSOR_SECTORS;
}

struct flight *contact_flight(const struct antenna *antenna, const struct contact *contact)
{
    return sky_flight(antenna->sky, (size_t)(contact - antenna->contacts));
}

bool contact_is_gone(const struct antenna *antenna, const struct contact *contact)
{
    return contact_flight(antenna, contact)->generation != contact->generation;
}

bool contact_is_awake(const struct contact *contact)
{
    return !contact->asleep;
}

/* ---- The next pass ---- */

static void wait_in(struct antenna *antenna, struct contact *contact, int64_t sector)
{
    struct contact **slot;

    contact->sector = sector > antenna->sector ? sector : antenna->sector;
    slot = &antenna->slots[contact->sector % ANTENNA_SLOTS];
    contact->next = *slot;
    *slot = contact;
}

/* Finds the flight after so many turns of the antenna. One that is gone stays where it was. */
static void locate(const struct antenna *antenna, struct contact *contact, double turns)
{
    contact->state.at_s = turns * antenna->scan_period_s;
    if (contact_is_gone(antenna, contact))
        return;
    contact->state = flight_state_at(contact_flight(antenna, contact), contact->state.at_s);
    contact->polar = site_to_polar(&antenna->site, contact->state.position);
    if (contact->polar.theta_deg > 360 - NORTH_TOLERANCE_DEG)
        contact->polar.theta_deg = 0;
}

/* The first time from `earliest` at which the beam is at the contact's azimuth, in turns. */
static double beam_reaches(const struct contact *contact, double earliest)
{
    double azimuth = contact->polar.theta_deg / 360;

    return ceil(earliest - azimuth) + azimuth;
}

/* Finds the pass within half a turn of `middle`, starting from a guess. Both are in turns. */
static void meet(struct antenna *antenna, struct contact *contact, double middle, double guess)
{
    for (int tries = 1;; tries++) {
        locate(antenna, contact, guess);
        double turns = beam_reaches(contact, middle - 0.5);
        bool agrees = fabs(turns - guess) < BEAM_TOLERANCE_TURNS;

        if (agrees || tries == MEETING_TRIES) {
            wait_in(antenna, contact, (int64_t)floor((agrees ? turns : guess) * SENSOR_SECTORS));
            return;
        }
        guess = turns;
    }
}

static bool is_needed(const struct contact *contact)
{
    return contact->key || !TAILQ_EMPTY(&contact->jobs);
}

/* The time before which nothing can come of a pass, going by the last position. */
static double idle_until_s(const struct antenna *antenna, const struct contact *contact)
{
    const struct flight *flight = contact_flight(antenna, contact);
    double closing_nm_s = (flight->plan->speed_kt + CLOSING_MARGIN_KT) / KNOTS_PER_NM_S;
    double near_s =
        contact->state.at_s + (contact->polar.rho_nm - antenna->reach_nm) / closing_nm_s;

    if (contact->state.at_s >= flight_end_s(flight))
        return INFINITY;
    return fmin(fmax(near_s, flight->plan->start_s), flight_end_s(flight));
}

/* Lets the contact sleep, if nothing can come of its next passes. */
static bool try_to_sleep(struct antenna *antenna, struct contact *contact)
{
    double until_s = is_needed(contact) ? 0 : idle_until_s(antenna, contact);
    double wake_s = until_s - antenna->scan_period_s;

    contact->asleep = wake_s > contact->state.at_s + antenna->scan_period_s;
    if (contact->asleep && isfinite(wake_s))
        wait_in(antenna, contact, antenna_sector_at(antenna, wake_s));
    return contact->asleep;
}

/* Takes up the flight that now has the place, unless the old one is still wanted. */
static bool follow_successor(struct antenna *antenna, struct contact *contact, double at_s)
{
    struct flight *flight = contact_flight(antenna, contact);

    sky_renew(antenna->sky, flight, at_s);
    if (!contact_is_gone(antenna, contact) || is_needed(contact))
        return false;
    contact->generation = flight->generation;
    contact->detected_s = -INFINITY;
    contact->locked_until_s = 0;
    return true;
}

static void plan_first_pass(struct antenna *antenna, struct contact *contact)
{
    double now = (double)antenna->sector / SENSOR_SECTORS;

    follow_successor(antenna, contact, now * antenna->scan_period_s);
    contact->asleep = false;
    contact->drift = 0;
    locate(antenna, contact, now);
    double guess = beam_reaches(contact, now);

    meet(antenna, contact, guess, guess);
}

static void plan_next_pass(struct antenna *antenna, struct contact *contact)
{
    double last = contact->state.at_s / antenna->scan_period_s;

    if (contact->asleep || follow_successor(antenna, contact, contact->state.at_s)) {
        plan_first_pass(antenna, contact);
    } else if (!try_to_sleep(antenna, contact)) {
        meet(antenna, contact, last + 1, last + 1 + contact->drift);
        contact->drift = contact->state.at_s / antenna->scan_period_s - last - 1;
    }
}

void antenna_point(struct antenna *antenna, int64_t sector)
{
    antenna->sector = sector;
    for (size_t slot = 0; slot < ANTENNA_SLOTS; slot++)
        antenna->slots[slot] = NULL;
    for (size_t place = 0; place < sky_size(antenna->sky); place++)
        plan_first_pass(antenna, &antenna->contacts[place]);
}

/* ---- Sweeping ---- */

static struct contact *merge(struct contact *a, struct contact *b)
{
    struct contact *first = NULL, **end = &first;

    while (a && b) {
        struct contact **earlier = b->state.at_s < a->state.at_s ? &b : &a;

        *end = *earlier;
        end = &(*earlier)->next;
        *earlier = *end;
    }
    *end = a ? a : b;
    return first;
}

/* Takes the contacts that are due out of the present slot, by a merge sort on their times. */
static struct contact *take_due(struct antenna *antenna)
{
    struct contact *runs[32] = {0}, *due = NULL;
    struct contact **link = &antenna->slots[antenna->sector % ANTENNA_SLOTS];

    while (*link) {
        struct contact *run = *link;
        size_t rank = 0;

        if (run->sector > antenna->sector) {
            link = &run->next;
            continue;
        }
        *link = run->next;
        for (run->next = NULL; runs[rank]; runs[rank++] = NULL)
            run = merge(run, runs[rank]);
        runs[rank] = run;
    }
    for (size_t rank = 0; rank < COUNT_OF(runs); rank++)
        due = merge(due, runs[rank]);
    return due;
}

void antenna_sweep(struct antenna *antenna, void (*pass)(void *context, struct contact *contact),
                   void *context)
{
    struct contact *due = take_due(antenna);

    for (struct contact *contact = due; contact; contact = contact->next)
        if (!contact->asleep)
            pass(context, contact);
    antenna->sector++;
    while (due) {
        struct contact *contact = due;

        due = contact->next;
        plan_next_pass(antenna, contact);
    }
}
