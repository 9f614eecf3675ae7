#include "tests/requests/clients.h"

#include "protocol/tracks/table.h"
#include "tests/requests/hearing.h"
#include "tests/requests/ledger.h"

#include <math.h>

static const uint32_t offered_modes[] = {
    CAT007_MODE_M1,  CAT007_MODE_M2,   CAT007_MODE_M3A, CAT007_MODE_MC, CAT007_MODE_M3S,
    CAT007_MODE_MCS, CAT007_MODE_M3O,  CAT007_MODE_MCO, CAT007_MODE_MS, CAT007_MODE_CM3A,
    CAT007_MODE_CMC, CAT007_MODE_RCMC, CAT007_MODE_RCMA};

static bool are_in_use(struct trial *trial, uint32_t modes)
{
    FOR_EACH_ENTRY(entry, trial)
        if (entry->kind == ENTRY_DIRECTED && entry->directed.modes == modes)
            return true;
    return false;
}

/* One mode, and as many more as it takes to differ from all earlier requests. */
static uint32_t draw_modes(struct trial *trial)
{
    uint32_t modes = 0;

    while (!modes || are_in_use(trial, modes))
        modes ^= offered_modes[random_below(&trial->random, COUNT_OF(offered_modes))];
    return modes;
}

/* Its edges are whole multiples of 360/256 degrees, which the wire carries exactly. */
static struct polar_window draw_window(struct trial *trial)
{
    struct random *random = &trial->random;
    unsigned start = random_below(random, 256);
    unsigned span = 1 + random_below(random, random_chance(random, 0.1) ? 256 : 24);

    return (struct polar_window){.rho_start_nm = 10,
                                 .rho_end_nm = 140,
                                 .theta_start_deg = start * 360.0 / 256,
                                 .theta_end_deg = (start + span) % 256 * 360.0 / 256};
}

static void aim_at_position(const struct trial *trial, const struct aircraft_truth *aircraft,
                            struct target_report *target)
{
    struct site site = site_at(trial->settings->station.site);
    struct polar_position polar =
        site_to_polar(&site, flight_state_at(aircraft->flight, trial_now_s(trial)).position);

    target->has.position = target->has.cartesian = true;
    target->position = polar;
    target->cartesian.x_nm = polar.rho_nm * sin(to_radians(polar.theta_deg));
    target->cartesian.y_nm = polar.rho_nm * cos(to_radians(polar.theta_deg));
}

static void aim(struct trial *trial, struct entry *entry, struct cat007_message *request)
{
    struct aircraft_truth *aircraft = &trial->aircraft[random_below(&trial->random, AIRCRAFT)];
    const struct track *track = track_by_address(trial->rig->core, aircraft->plan->address);

    if (request->type == CAT007_POSITION_REQUEST) {
        aim_at_position(trial, aircraft, &request->target);
    } else if (request->type == CAT007_WINDOW_REQUEST) {
        request->has.window = true;
        request->window = entry->directed.window = draw_window(trial);
    } else if (request->type == CAT007_TRACK_REQUEST) {
        entry->aircraft = aircraft;
        request->target.has.track_number = true;
        request->target.track_number = track ? track->number : 4000;
    } else {
        entry->aircraft = aircraft;
        request->target.has.address = request->has.bds_codes = true;
        request->target.address = aircraft->plan->address;
        request->bds_codes[request->bds_count++] = FIRST_OWN_REGISTER;
    }
}

static void send_request(struct trial *trial, unsigned client, bool has_priority)
{
    struct entry *entry = ledger_add(trial, ENTRY_DIRECTED, client, NULL);
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    if (!entry)
        return;
    struct directed_entry *directed = &entry->directed;

    directed->type = CAT007_POSITION_REQUEST + random_below(&trial->random, 4);
    directed->has_priority = has_priority;
    directed->modes = draw_modes(trial);
    directed->lockout_override = random_chance(&trial->random, 0.3);

    struct cat007_message request = {
        .has = {.request = true, .modes = true},
        .source = (uint16_t)(FIRST_PEER_ID + client),
        .destination = trial->settings->station.id,
        .type = directed->type,
        .request = {has_priority, (uint16_t)entry->number},
        .modes = {.has.pattern = true,
                  .pattern = directed->modes,
                  .lockout_override = directed->lockout_override},
        .target = {.has.time = true, .time_of_day_s = trial->rig->now.utc.s},
    };
    aim(trial, entry, &request);
    rig_receive(trial->rig, PROTOCOL_DIRECTED, &trial->peers[client].route, block,
                cat007_encode(&request, block, sizeof block));
    hear_station(trial);
    expect(trial, CHECK_ONE_END, entry, entry->state != ENTRY_UNANSWERED, "no answer at once");
}

void client_act(struct trial *trial, unsigned client)
{
    bool has_priority = random_chance(&trial->random, 0.25);
    bool floods = random_chance(&trial->random, 0.04);

    for (unsigned left = floods ? trial->settings->directed.max_per_scan + 4 : 1; left > 0; left--)
        send_request(trial, client, has_priority);
}
