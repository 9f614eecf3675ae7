/*
 * The rotating beam, and when it will next meet each flight.
 *
 * Sectors are counted on from the sky's start, when the beam is at north. Each flight has a contact
 * that waits in the sector of its next pass, so a sector costs only what is in it. A contact that
 * is far out of range waits until it could have come near.
 */
#ifndef DAEMON_SENSORS_SIM_ANTENNA_H
#define DAEMON_SENSORS_SIM_ANTENNA_H

#include "daemon/sensors/sim/jobs.h"
#include "daemon/sensors/sim/prediction.h"
#include "daemon/sensors/sim/sky.h"

/* One place in the sky, as one sensor meets it. */
struct contact {
    uint32_t generation; /* of the flight that it follows */
    uint32_t key;        /* 0 while it is not tracked */
    struct job_list jobs;

    /* The truth of the next pass, by which the sensor never aims: */
    struct flight_state state;
    struct polar_position polar;
    bool is_sought;      /* a job roll-calls its address, wherever that is aimed */
    uint64_t shared_job; /* one for another flight with its address that reaches it too; or 0 */

    /* What the sensor knows: */
    struct predictor predictor;
    uint16_t acquisitions;
    double detected_s;     /* the last time; -INFINITY if never */
    double locked_until_s; /* by this sensor */

    /* Private. */
    int64_t sector;
    bool asleep;
    double drift; /* turns of azimuth from one pass to the next */
    struct contact *next;
};

enum {
    ANTENNA_SLOTS = 2 * SENSOR_SECTORS, /* a pass is at most a turn and a half after the last */
};

struct antenna {
    struct sky *sky;
    struct site site;
    double scan_period_s;
    double reach_nm; /* nothing beyond it is of interest */
    int64_t sector;  /* that the beam is in */
    struct contact *contacts;
    /* Private. */
    struct contact *slots[ANTENNA_SLOTS];
};

/* The settings have their sky and their defaults. False without memory. */
bool antenna_init(struct antenna *antenna, const struct sim_settings *settings,
                  struct position site);
void antenna_finish(struct antenna *antenna);

/* Puts the beam at the start of a sector, and works out every next pass afresh. */
void antenna_point(struct antenna *antenna, int64_t sector);

int64_t antenna_sector_at(const struct antenna *antenna, double at_s);
double antenna_sector_start_s(const struct antenna *antenna, int64_t sector);

/* Calls `pass` for each contact in the present sector, in order of time, and moves on a sector. */
void antenna_sweep(struct antenna *antenna, void (*pass)(void *context, struct contact *contact),
                   void *context);

/* The flight in the contact's place; and whether that is no longer the one that it follows. */
struct flight *contact_flight(const struct antenna *antenna, const struct contact *contact);
bool contact_is_gone(const struct antenna *antenna, const struct contact *contact);

/* Whether `state` and `polar` hold a pass that is to come. */
bool contact_is_awake(const struct contact *contact);

#endif
