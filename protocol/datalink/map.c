/* Each of these events goes on to the users, and to the services that it concerns. */
#include "protocol/datalink/map.h"

#include "protocol/datalink/aircraft.h"
#include "protocol/datalink/aircraft_report.h"
#include "protocol/datalink/channel.h"
#include "protocol/datalink/downlink.h"
#include "protocol/datalink/gicb.h"
#include "protocol/datalink/limit.h"
#include "protocol/datalink/message.h"
#include "protocol/datalink/request.h"
#include "protocol/datalink/uplink.h"
#include "protocol/geo/coverage.h"

#include <stdlib.h>
#include <string.h>

/* Returns whether COM or ECA has changed. */
static bool adopt_capability(struct aircraft *aircraft)
{
    const struct track *track = aircraft->track;
    bool changed = false;

    if (track->has.capability && track->capability.com != aircraft->com) {
        aircraft->com = track->capability.com;
        changed = true;
    }
    if (track->has.eca && memcmp(aircraft->eca, track->eca, sizeof aircraft->eca) != 0) {
        memcpy(aircraft->eca, track->eca, sizeof aircraft->eca);
        changed = true;
    }
    return changed;
}

static struct aircraft *add_aircraft(struct datalink *datalink, struct track *track)
{
    struct aircraft *aircraft = limit_allocate(datalink, sizeof *aircraft);

    if (!aircraft)
        return NULL;
    aircraft->datalink = datalink;
    aircraft->track = track;
    aircraft->serial = ++datalink->last_serial;
    adopt_capability(aircraft);
    track->attachments[PROTOCOL_DATALINK] = aircraft;
    TAILQ_INSERT_TAIL(&datalink->aircraft, aircraft, in_all);
    datalink->aircraft_count++;
    aircraft_report_send_to_all(aircraft, REPORT_ENTRY_OR_CHANGE, NULL);
    return aircraft;
}

void map_remove_aircraft(struct aircraft *aircraft)
{
    struct datalink *datalink = aircraft->datalink;
    struct channel *channel, *next;
    struct user *user;

    downlinks_aircraft_leaving(aircraft);
    LIST_FOREACH(channel, &aircraft->channels, in_aircraft) {
        downlinks_send_held(channel);
        requests_end(channel, REQUEST_GICB, CANCELLED(AIRCRAFT_EXIT));
        uplinks_aircraft_leaving(channel);
    }
    aircraft_report_send_to_all(aircraft, REPORT_EXIT, NULL);

    for (channel = LIST_FIRST(&aircraft->channels); channel; channel = next) {
        next = LIST_NEXT(channel, in_aircraft);
        channel_close(channel);
    }
    TAILQ_FOREACH(user, &datalink->users, in_all)
        if (user->unannounced == aircraft)
            user->unannounced = TAILQ_NEXT(aircraft, in_all);
    TAILQ_REMOVE(&datalink->aircraft, aircraft, in_all);
    datalink->aircraft_count--;
    aircraft->track->attachments[PROTOCOL_DATALINK] = NULL;
    free(aircraft);
}

struct aircraft *map_place_track(struct datalink *datalink, struct track *track)
{
    struct aircraft *aircraft = track->attachments[PROTOCOL_DATALINK];
    bool inside = track->has.address &&
                  coverage_contains(datalink->core->state.maps.datalink, track->motion.position);

    if (aircraft && !inside) {
        map_remove_aircraft(aircraft);
        return NULL;
    }
    if (!aircraft && inside && !aircraft_find(datalink, track->address))
        return add_aircraft(datalink, track);
    return aircraft;
}

void map_update_aircraft(struct aircraft *aircraft, const struct target_report *report)
{
    aircraft_report_note_pass(aircraft, aircraft->track->misses == 0);
    if (adopt_capability(aircraft)) {
        aircraft_report_send_to_all(aircraft, REPORT_ENTRY_OR_CHANGE, NULL);
        uplinks_aircraft_changed(aircraft);
    }
    gicbs_update(aircraft, report);
    downlinks_update(aircraft, report);
}
