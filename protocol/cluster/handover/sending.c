#include "protocol/cluster/handover/sending.h"

bool track_is_recent(const struct local_node *local, const struct track *track)
{
    return track->misses < local->core->settings->max_misses;
}

bool track_is_fit_to_send(const struct local_node *local, const struct track *track)
{
    return track->has.velocity && track_is_recent(local, track);
}

/* A track that was acquired by a roll-call has had no all-call reply of its own. */
static uint8_t ca_of(const struct track *track, const struct all_call_capability *told)
{
    if (track->has.ca)
        return track->ca;
    if (told->is_known)
        return told->ca;
    if (track->has.capability && track->capability.com == 0 && !track->has.comm_b)
        return CAT017_CA_SURVEILLANCE_ONLY;
    if (track_on_ground(track))
        return CAT017_CA_ON_GROUND;
    return track_airborne(track) ? CAT017_CA_AIRBORNE : CAT017_CA_AIRBORNE_OR_ON_GROUND;
}

static bool drn_is_free(const struct core *core, uint32_t address, uint16_t drn)
{
    const struct track *track = track_by_address(core, address);

    for (; track; track = track_next_by_address(track)) {
        const struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];
        if (shared && shared->drn == drn)
            return false;
    }
    return true;
}

static uint16_t drn_of(struct neighbours *all, struct track *track)
{
    struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];

    /* The track's own 0 counts as taken. */
    for (unsigned tries = 0; shared->drn == 0 && tries <= UINT16_MAX; tries++)
        if (drn_is_free(all->local->core, track->address, ++all->last_drn))
            shared->drn = all->last_drn;
    return shared->drn;
}

size_t track_data_send(struct share *share)
{
    struct track *track = share->track;
    const struct shared_track *shared = track->attachments[PROTOCOL_CLUSTER];
    const struct all_call_capability *told = &shared->capability;

    share->our_drn =
        track->duplicated ? (struct drn){true, drn_of(share->neighbour->all, track)} : NO_DRN;

    struct cat017_message message = {
        .has = {.address = true,
                .time = true,
                .position = true,
                .mode_3a = true,
                .level = true,
                .velocity = true,
                .capability = true,
                .track_status = track->misses > 0,
                .drn = share->our_drn.present},
        .type = CAT017_TRACK_DATA,
        .address = track->address,
        .drn = share->our_drn.number,
        .time_of_day_s = track->time.s,
        .position = {track->own.position.latitude_deg, track->own.position.longitude_deg},
        .mode_3a = track->has.mode_3a ? track->mode_3a : (struct reply_code){.not_validated = true},
        .level = track->has.level ? track->level : (struct reported_level){.not_validated = true},
        .velocity = track->own.velocity,
        .capability = {ca_of(track, told),
                       told->ii_only || (track->has.capability && track->capability.ii_only)},
        .track_status.coasted = track->misses > 0,
    };

    /* A stop that is still being repeated would end this flow at the other end. */
    stop_forget(&share->neighbour->all->stops, &share->neighbour->node, track->address);
    return node_send(&share->neighbour->node, &message);
}
