/* The table of states. */
#include "protocol/base/digest.h"
#include "protocol/cluster/internal.h"

const struct cluster_state_settings *state_find(const struct cluster *cluster, unsigned number)
{
    const struct cluster_settings *settings = cluster->settings;

    for (size_t i = 0; i < settings->state_count; i++)
        if (settings->states[i].number == number)
            return &settings->states[i];
    return NULL;
}

static bool members_are_among(const struct cluster *cluster,
                              const struct cluster_state_settings *state, uint64_t stations)
{
    for (size_t i = 0; i < state->member_count; i++)
        if (!(node_bit(cluster, state->members[i].id) & stations))
            return false;
    return true;
}

uint8_t state_for_members(const struct cluster *cluster, uint64_t members)
{
    size_t count = __builtin_popcountll(members);

    for (size_t i = 0; i < cluster->settings->state_count; i++) {
        const struct cluster_state_settings *state = &cluster->settings->states[i];
        if (state->member_count == count && members_are_among(cluster, state, members))
            return state->number;
    }
    return 0;
}

const char *state_obstacle(const struct cluster *cluster, unsigned number, uint64_t stations)
{
    if (number == 0)
        return NULL;

    const struct cluster_state_settings *state = state_find(cluster, number);
    if (!state)
        return "is not in the table of states";
    if (!members_are_among(cluster, state, stations))
        return "has a member outside the agreed set";
    return NULL;
}

static bool has_member(const struct cluster_state_settings *state, uint16_t id)
{
    for (size_t i = 0; i < state->member_count; i++)
        if (state->members[i].id == id)
            return true;
    return false;
}

struct operating_state state_operating(const struct cluster *cluster, unsigned number)
{
    const struct cluster_state_settings *state = state_find(cluster, number);
    struct operating_state operating = core_own_state(cluster->core);
    if (!state || !has_member(state, cluster->core->settings->id))
        return operating;

    operating.code = state->code;
    if (state->maps.surveillance)
        operating.maps.surveillance = state->maps.surveillance;
    if (state->maps.lockout)
        operating.maps.lockout = state->maps.lockout;
    if (state->maps.datalink)
        operating.maps.datalink = state->maps.datalink;
    return operating;
}

const struct coverage *state_node_map(const struct node *node, unsigned number)
{
    const struct cluster_state_settings *state = state_find(node->cluster, number);

    for (size_t i = 0; state && i < state->member_count; i++)
        if (state->members[i].id == node->peer.id && state->members[i].surveillance)
            return state->members[i].surveillance;
    return node->settings->surveillance;
}

/* Sums, here and below, make a digest blind to the order of a list. */
static uint64_t members_digest(const struct cluster_state_settings *state)
{
    uint64_t sum = 0;

    for (size_t i = 0; i < state->member_count; i++)
        sum += digest_add(digest_add(DIGEST_START, state->members[i].id), state->members[i].id);
    return sum;
}

uint64_t cluster_states_digest(const struct cluster_settings *settings)
{
    uint64_t members[CLUSTER_MAX_STATES];
    uint64_t sum = 0;

    for (size_t i = 0; settings && i < settings->state_count; i++) {
        bool is_first = true;

        members[i] = members_digest(&settings->states[i]);
        for (size_t earlier = 0; earlier < i; earlier++)
            is_first &= members[earlier] != members[i];

        uint64_t state = digest_add(DIGEST_START, settings->states[i].number);
        if (settings->states[i].gives_code)
            state = digest_add(digest_add(state, settings->states[i].code.si),
                               settings->states[i].code.number);
        sum += digest_add(digest_add(state, is_first), members[i]);
    }
    return digest_add(DIGEST_START, sum);
}
