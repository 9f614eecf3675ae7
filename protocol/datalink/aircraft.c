/* CAT018 knows an aircraft only by its address, so there is at most one for each. */
#include "protocol/datalink/aircraft.h"

#include "protocol/base/digest.h"
#include "protocol/datalink/limit.h"

#include <stdlib.h>

static size_t bucket_of(uint32_t address)
{
    return digest_bucket(address, TRACK_BUCKET_BITS);
}

struct aircraft *aircraft_create(struct datalink *datalink, uint32_t address)
{
    struct aircraft *aircraft = limit_allocate(datalink, sizeof *aircraft);

    if (!aircraft)
        return NULL;
    aircraft->datalink = datalink;
    aircraft->address = address;
    aircraft->serial = ++datalink->last_serial;
    TAILQ_INSERT_TAIL(&datalink->aircraft, aircraft, in_all);
    LIST_INSERT_HEAD(&datalink->by_address[bucket_of(address)], aircraft, in_bucket);
    datalink->aircraft_count++;
    return aircraft;
}

void aircraft_free(struct aircraft *aircraft)
{
    struct datalink *datalink = aircraft->datalink;
    struct user *user;

    TAILQ_FOREACH(user, &datalink->users, in_all)
        if (user->unannounced == aircraft)
            user->unannounced = TAILQ_NEXT(aircraft, in_all);
    timer_stop(&aircraft->gap.timer);
    TAILQ_REMOVE(&datalink->aircraft, aircraft, in_all);
    LIST_REMOVE(aircraft, in_bucket);
    datalink->aircraft_count--;
    free(aircraft);
}

struct aircraft *aircraft_find(const struct datalink *datalink, uint32_t address)
{
    struct aircraft *aircraft;

    LIST_FOREACH(aircraft, &datalink->by_address[bucket_of(address)], in_bucket)
        if (aircraft->address == address)
            break;
    return aircraft;
}

bool aircraft_is_duplicated(const struct aircraft *aircraft)
{
    if (aircraft->track)
        return aircraft->track->duplicated;
    return aircraft->gap.had_twin && track_by_address(aircraft->datalink->core, aircraft->address);
}
