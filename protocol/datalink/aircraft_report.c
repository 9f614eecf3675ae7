/*
 * A selected item is always sent, as the standard demands. One that the aircraft has not given is
 * blank or zero, and marked as not validated where the item has room for that.
 */
#include "protocol/datalink/aircraft_report.h"

#include "protocol/datalink/channel.h"
#include "protocol/datalink/message.h"

#include <math.h>
#include <string.h>

/* A new user hears of the aircraft in batches, so that no socket buffer or queue overflows. */
#define ANNOUNCEMENT_INTERVAL_S 0.01
enum {
    BATCH_IN_DATAGRAMS = 64,
    BATCH_ON_CONNECTION = 1024,
};

#define CQF_RANGE_NM 256.0
enum {
    CQF_NOT_SUPPORTED = 0,
    CQF_MINIMUM = 1,
    CQF_MAXIMUM = 126,
    CQF_PASSES = 8,
};

void aircraft_report_note_pass(struct aircraft *aircraft, bool detected)
{
    aircraft->detection_bits = (uint8_t)(aircraft->detection_bits << 1 | detected);
    if (aircraft->pass_count < CQF_PASSES)
        aircraft->pass_count++;
}

/*
 * The share of the latest passes with a detection, times the nearness. It owes nothing to the
 * station's maps, so a GDLP can compare the factors of several stations.
 */
static uint8_t coverage_quality(const struct aircraft *aircraft, double rho_nm)
{
    double nearness = fmax(1 - rho_nm / CQF_RANGE_NM, 0);
    double detected = 1;

    if (aircraft->pass_count > 0)
        detected = (double)__builtin_popcount(aircraft->detection_bits) / aircraft->pass_count;
    return (uint8_t)(CQF_MINIMUM + lround((CQF_MAXIMUM - CQF_MINIMUM) * detected * nearness));
}

struct track_items aircraft_report_items(const struct track *track)
{
    struct vector local = site_to_local(&track->core->site, track->motion.position);
    struct track_items items = {
        .on_ground = track_on_ground(track),
        .position = track->polar,
        .cartesian = {local.x / METRES_PER_NM, local.y / METRES_PER_NM},
        .velocity = track->motion.velocity,
        .mode_3a = {.not_validated = true, .not_extracted = true},
        .level = track->has.level ? track->level : (struct reported_level){.not_validated = true},
    };

    if (track->has.callsign)
        memcpy(items.callsign, track->callsign, sizeof items.callsign);
    if (track->has.mode_3a)
        items.mode_3a = track->mode_3a;
    items.mode_3a.not_extracted |= track->misses > 0;
    items.mode_3a.garbled &= !items.mode_3a.not_extracted;
    return items;
}

static void add_selected_items(struct cat018_message *report, const struct channel *channel)
{
    const struct cat018_report_request *selected = &channel->selected;
    const struct aircraft *aircraft = channel->aircraft;
    const struct track_items items =
        aircraft->track ? aircraft_report_items(aircraft->track) : aircraft->gap.items;

    report->has.com |= selected->com;
    report->has.eca |= selected->eca;
    report->has.cqf = selected->cqf;
    report->cqf.on_ground = items.on_ground;
    report->cqf.factor = channel->cqf_method == CQF_METHOD
                             ? coverage_quality(aircraft, items.position.rho_nm)
                             : CQF_NOT_SUPPORTED;
    report->has.cqf_method = selected->cqf_method;
    report->cqf_method = channel->cqf_method;

    report->has.position = selected->position;
    report->position = items.position;
    report->has.cartesian = selected->cartesian;
    report->cartesian = items.cartesian;
    report->has.speed = selected->speed;
    report->speed_nm_s = items.velocity.speed_nm_s;
    report->has.heading = selected->heading;
    report->heading_deg = items.velocity.heading_deg;

    report->has.callsign = selected->callsign;
    memcpy(report->callsign, items.callsign, sizeof report->callsign);
    report->has.mode_3a = selected->mode_3a;
    report->mode_3a = items.mode_3a;
    report->has.level = selected->level;
    report->level = items.level;
}

/* A sensor that cannot carry packets has both flows disabled by default. */
static struct cat018_message bare_report(const struct user *user, uint32_t address)
{
    bool no_uplink = !beam_can(user->datalink->core, SENSOR_JOB_UPLINK);
    bool no_downlink = !beam_can(user->datalink->core, SENSOR_JOB_DOWNLINK);

    return (struct cat018_message){
        .type = CAT018_AIRCRAFT_REPORT,
        .has = {.address = true, .status = true},
        .address = address,
        .status = {.uplink_disabled_by_default = no_uplink,
                   .downlink_disabled_by_default = no_downlink,
                   .uplink_disabled = no_uplink,
                   .downlink_disabled = no_downlink,
                   .read_only = user->role != DATALINK_ROLE_GDLP},
    };
}

void aircraft_report_send(struct user *user, const struct aircraft *aircraft,
                          enum report_occasion occasion)
{
    struct cat018_message report = bare_report(user, aircraft->address);
    const struct channel *channel = channel_find(aircraft, user);

    report.status.uplink_disabled |= aircraft->uplink_stopped;
    report.status.downlink_disabled |= aircraft->downlink_stopped;
    report.status.exited = occasion == REPORT_EXIT;
    report.has.com = report.has.eca = occasion == REPORT_ENTRY_OR_CHANGE;
    report.com = aircraft->capability.com;
    memcpy(report.eca, aircraft->capability.eca, sizeof report.eca);
    if (channel)
        add_selected_items(&report, channel);
    message_send(user, &report);
}

void aircraft_report_send_absent(struct user *user, uint32_t address)
{
    struct cat018_message report = bare_report(user, address);

    report.status.exited = true;
    message_send(user, &report);
}

/* ---- Telling the users ---- */

static bool user_knows(const struct user *user, const struct aircraft *aircraft)
{
    return user_associated(user) &&
           (!user->unannounced || aircraft->serial < user->unannounced->serial ||
            channel_find(aircraft, user));
}

void aircraft_report_send_to_all(const struct aircraft *aircraft, enum report_occasion occasion,
                                 const struct user *except)
{
    struct user *user;

    TAILQ_FOREACH(user, &aircraft->datalink->users, in_all)
        if (user != except && user_knows(user, aircraft))
            aircraft_report_send(user, aircraft, occasion);
}

static void announce_batch(struct timer *timer)
{
    struct user *user = CONTAINER_OF(timer, struct user, next_announcement);
    unsigned batch = user->route.connection ? BATCH_ON_CONNECTION : BATCH_IN_DATAGRAMS;

    for (; user->unannounced && batch > 0; batch--) {
        aircraft_report_send(user, user->unannounced, REPORT_ENTRY_OR_CHANGE);
        user->unannounced = TAILQ_NEXT(user->unannounced, in_all);
    }
    if (user->unannounced)
        timer_start(timer, &user->datalink->core->link_clock, ANNOUNCEMENT_INTERVAL_S,
                    announce_batch);
}

void aircraft_report_announce_all(struct user *user)
{
    user->unannounced = TAILQ_FIRST(&user->datalink->aircraft);
    announce_batch(&user->next_announcement);
}

void aircraft_report_stop_announcing(struct user *user)
{
    timer_stop(&user->next_announcement);
    user->unannounced = NULL;
}
