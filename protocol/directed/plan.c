/* Nothing here changes the station. */
#include "protocol/directed/plan.h"

#include "protocol/directed/modes.h"
#include "protocol/directed/settings.h"
#include "protocol/directed/window.h"

#include <string.h>

/* Each register is read once, however often it is listed. */
static const char *list_registers(const struct cat007_message *message, struct request *request)
{
    struct sensor_interrogation *interrogation = &request->work.job.interrogation;

    if (!message->has.bds_codes)
        return NULL;
    if (!message->target.has.address)
        return "I007/440 needs I007/220";
    if (message->bds_count == 0)
        return "I007/440 names no register";

    for (size_t i = 0; i < message->bds_count; i++) {
        if (message->bds_codes[i] == 0)
            return "I007/440 names register 00, which stands for a broadcast";
        if (!memchr(request->registers, message->bds_codes[i], interrogation->register_count))
            request->registers[interrogation->register_count++] = message->bds_codes[i];
    }
    return NULL;
}

static const char *aim_at_track(const struct core *core, const struct target_report *target,
                                struct request *request)
{
    struct track *track = track_by_number(core, target->track_number);

    if (!track)
        return "no track has this number";
    if (target->has.address && !(track->has.address && track->address == target->address))
        return "the track does not have this address";

    request->track_number = target->track_number;
    request->work.track = track;
    request->work.job.target.has_address = track->has.address;
    request->work.job.target.address = track->address;
    return NULL;
}

/* Of tracks that share the address, the one that is likeliest to answer; then the oldest. */
static const char *aim_at_address(const struct core *core, uint32_t address, struct work *work)
{
    for (struct track *track = track_by_address(core, address); track;
         track = track_next_by_address(track)) {
        const struct track *best = work->track;

        if (!best || track->misses < best->misses ||
            (track->misses == best->misses && track->serial < best->serial))
            work->track = track;
    }
    return work->track ? NULL : "no track has this address";
}

static const char *aim(const struct core *core, const struct cat007_message *message,
                       struct request *request)
{
    switch (message->type) {
    case CAT007_POSITION_REQUEST:
        return window_round_position(core, &message->target, &request->work);
    case CAT007_WINDOW_REQUEST:
        return window_as_given(core, &message->window, &request->work);
    case CAT007_TRACK_REQUEST:
        return aim_at_track(core, &message->target, request);
    default:
        return aim_at_address(core, message->target.address, &request->work);
    }
}

void plan_check_map(const struct core *core, struct request *request)
{
    if (request_has_window(request) && !window_is_all_in_map(core, &request->area))
        request->leaves_map = true;
}

const char *plan_request(const struct core *core, const struct cat007_message *message,
                         struct request *request)
{
    struct work *work = &request->work;

    if (message->request.number == 0)
        return "the request number is 0";
    if (!core->sensor.working)
        return "the sensor is down";

    request->names_address = message->target.has.address;
    work->rank = message->request.priority ? RANK_DIRECTED_PRIORITY : RANK_DIRECTED;
    work->not_before = monotonic_after(core->air_clock.now, core->settings->directed->lead_time_s);
    work->job.kind = SENSOR_JOB_INTERROGATE;
    work->job.interrogation = (struct sensor_interrogation){0};
    work->job.target.has_address = message->target.has.address;
    work->job.target.address = message->target.address;

    const char *refusal = modes_choose(core, message, &work->job.interrogation);
    if (!refusal)
        refusal = list_registers(message, request);
    if (!refusal)
        refusal = aim(core, message, request);
    if (refusal)
        return refusal;

    request->area = work->track ? window_at_track(core, work) : work->job.interrogation.window;
    plan_check_map(core, request);
    return NULL;
}
