/*
 * The loop waits while the tracks are written, and an open page asks for all of them each
 * second, so they are written as text directly, without the allocations of a jansson tree.
 */
#include "daemon/monitor/status_tracks.h"

#include "codec/json.h"
#include "codec/text.h"
#include "protocol/cluster/cluster.h"
#include "protocol/core/core.h"
#include "protocol/tracks/table.h"

#include <event2/buffer.h>
#include <math.h>
#include <string.h>

enum {
    ROW_SIZE = 1024 /* each member is bounded, and all together take under 700 */
};

/* Each of these writes at `out` and returns the end. Keys come with their quotes and comma. */
#define KEY(name) ",\"" name "\":"

static char *put_number(char *out, const char *key, bool known, double value, unsigned decimals)
{
    static const uint64_t scales[] = {1, 10, 100, 1000, 10000, 100000, 1000000};
    const uint64_t scale = scales[decimals];

    out = stpcpy(out, key);
    if (!known || !(fabs(value) < 1e12))
        return stpcpy(out, "null");

    const uint64_t steps = (uint64_t)llround(fabs(value) * (double)scale);
    if (value < 0 && steps)
        *out++ = '-';
    out = asterix_json_unsigned(out, steps / scale);
    if (!decimals)
        return out;
    /* The point replaces a leading 1, which keeps the fraction's leading zeros. */
    char *end = asterix_json_unsigned(out, scale + steps % scale);
    *out = '.';
    return end;
}

static char *put_text(char *out, const char *key, const char *text)
{
    out = stpcpy(out, key);
    if (!text || !text[0])
        return stpcpy(out, "null");
    *out++ = '"';
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            *out++ = '\\';
        *out++ = *text >= ' ' && *text <= '~' ? *text : '?';
    }
    return stpcpy(out, "\"");
}

static char *put_flags(char *out, const struct track *track)
{
    const struct cluster_track_status shared = cluster_track_status(track);
    const struct {
        bool set;
        const char *name;
    } flags[] = {
        {track->misses > 0, "coasting"},       {track->supported, "supported"},
        {shared.requesting, "requesting"},     {shared.supporting, "supporting"},
        {shared.handing_over, "handing-over"}, {shared.handed_in, "handed-in"},
        {track->duplicated, "duplicated"},     {track_on_ground(track), "on-ground"},
    };

    out = stpcpy(out, KEY("flags") "[");
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (flags[i].set)
            out = put_text(out, out[-1] == '[' ? "" : ",", flags[i].name);
    return stpcpy(out, "]");
}

static char *put_track(char *out, const struct core *core, const struct track *track)
{
    const struct motion *motion = &track->motion;
    const double speed_kt = motion->velocity.speed_nm_s * KNOTS_PER_NM_S;
    char address[ADDRESS_TEXT_SIZE], code[CODE_TEXT_SIZE];

    text_from_address(track->address, address);
    text_from_code(track->mode_3a.code, code);
    out = put_number(out, "{\"number\":", track->has.number, track->number, 0);
    out = put_text(out, KEY("address"), track->has.address ? address : NULL);
    out = put_text(out, KEY("callsign"), track->has.callsign ? track->callsign : NULL);
    out = put_text(out, KEY("mode_a"), track->has.mode_3a ? code : NULL);
    out = put_number(out, KEY("flight_level"), track->has.level, track->level.flight_level, 2);
    out = put_number(out, KEY("latitude"), true, motion->position.latitude_deg, 6);
    out = put_number(out, KEY("longitude"), true, motion->position.longitude_deg, 6);
    out = put_number(out, KEY("range_nm"), true, track->polar.rho_nm, 3);
    out = put_number(out, KEY("azimuth_deg"), true, track->polar.theta_deg, 3);
    out = put_number(out, KEY("speed_kt"), track->has.velocity, speed_kt, 1);
    out = put_number(out, KEY("heading_deg"), track->has.velocity, motion->velocity.heading_deg, 1);
    out = put_number(out, KEY("age_s"), true, clock_since(&core->air_clock, motion->at), 1);
    out = put_number(out, KEY("misses"), true, track->misses, 0);
    return stpcpy(put_flags(out, track), "}");
}

bool status_write_tracks(const struct daemon_parts *daemon, struct evbuffer *out)
{
    const struct core *core = station_core(daemon->station);
    const struct track *track;
    char row[ROW_SIZE];

    if (evbuffer_add(out, "[", 1) != 0)
        return false;
    TAILQ_FOREACH(track, &core->tracks->all, in_all) {
        char *end = stpcpy(put_track(row, core, track), TAILQ_NEXT(track, in_all) ? "," : "");

        if (evbuffer_add(out, row, end - row) != 0)
            return false;
    }
    return evbuffer_add(out, "]", 1) == 0;
}
