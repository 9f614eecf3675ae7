#include "protocol/cluster/handover/track_data.h"

#include <math.h>

#define CLOCK_WARNING_S 2.0
#define CLOCK_RECOVERED_S 1.5

/* Data that is no older than this on arrival is taken to have its true time. */
#define FRESH_S 1.0

/* A controller may have extrapolated its data to our next pass. */
#define CONTROLLER_LEAD_S 20.0

static void watch_clock(struct node *node, struct clock_offset *clock, double lead_s)
{
    double ahead_s;

    clock_offset_sample(clock, lead_s, node->local->core->air_clock.now);
    ahead_s = clock->ahead_s;
    if (!clock->is_reported && fabs(ahead_s) > CLOCK_WARNING_S) {
        clock->is_reported = true;
        node_warn(node, "clock offset: its clock is %.1f s %s ours%s; %s", fabs(ahead_s),
                  ahead_s > 0 ? "ahead of" : "behind", ahead_s > 0 ? "" : ", or its data is late",
                  fabs(ahead_s) <= CLOCK_OFFSET_LIMIT_S ? "its times are corrected"
                                                        : "that is too much to correct");
    } else if (clock->is_reported && fabs(ahead_s) < CLOCK_RECOVERED_S) {
        clock->is_reported = false;
        node_log(node, SEVERITY_NOTICE, "its clock is in step with ours again");
    }
}

/* Sets the estimate's times. False, with the record dropped, if its time is impossible. */
static bool read_time(struct node *node, struct clock_offset *clock, double time_of_day_s,
                      struct estimate *estimate)
{
    struct core *core = node->local->core;
    double lead_s = time_of_day_between(core->time_of_day, time_of_day_from(time_of_day_s));

    if (time_of_day_s >= SECONDS_PER_DAY) {
        peer_drop(core, &node->peer, DROP_INVALID, "I017/140: %.0f s is no time of day",
                  time_of_day_s);
        return false;
    }
    if (!node->is_controller)
        watch_clock(node, clock, lead_s);

    double age_s = clock_offset_age_s(clock, lead_s);
    if (age_s < 0) {
        peer_drop(core, &node->peer, DROP_INVALID, "I017/140: the time is %.0f s %s our clock",
                  fabs(lead_s), lead_s > 0 ? "ahead of" : "behind");
        return false;
    }
    if (node->is_controller && lead_s <= CONTROLLER_LEAD_S)
        age_s = -lead_s;
    /* What looks old may be fresh from a clock that has only just fallen behind. */
    estimate->lateness_s = age_s > FRESH_S ? age_s : 0;
    estimate->measured_at = estimate->motion.at = monotonic_after(core->air_clock.now, -age_s);
    return true;
}

bool track_data_read(struct node *node, struct clock_offset *clock,
                     const struct cat017_message *message, struct track_data *data)
{
    *data = (struct track_data){
        .address = message->address,
        .drn = {message->has.drn, message->drn},
        .time = time_of_day_from(message->time_of_day_s),
        .estimate = {.motion.position = {message->position.latitude_deg,
                                         message->position.longitude_deg,
                                         message->level.flight_level * METRES_PER_FLIGHT_LEVEL},
                     .motion.velocity = message->velocity,
                     .has_level = !message->level.not_validated},
        .measured = !(message->has.track_status && message->track_status.coasted),
        .has_mode_3a = !message->mode_3a.not_validated,
        .mode_3a = message->mode_3a.code,
        .capability = {true, message->capability.ca, message->capability.ii_only},
    };
    if (fabs(message->position.latitude_deg) <= 90)
        return read_time(node, clock, message->time_of_day_s, &data->estimate);
    peer_drop(node->local->core, &node->peer, DROP_INVALID, "I017/045: latitude %.1f",
              message->position.latitude_deg);
    return false;
}

void track_data_cancel(struct node *node, uint32_t address, struct drn drn)
{
    if (!node->is_controller)
        node_send_address(node, CAT017_CANCEL_TRACK_DATA, address, drn);
}
