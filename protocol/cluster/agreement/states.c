#include "protocol/cluster/agreement/states.h"

const struct cluster_state_settings *state_find(const struct local_node *local, unsigned number)
{
    const struct cluster_settings *settings = local->settings;

    for (size_t i = 0; i < settings->state_count; i++)
        if (settings->states[i].number == number)
            return &settings->states[i];
    return NULL;
}

static bool members_are_among(const struct local_node *local,
                              const struct cluster_state_settings *state, uint64_t stations)
{
    for (size_t i = 0; i < state->member_count; i++)
        if (!(node_bit(local, state->members[i].id) & stations))
            return false;
    return true;
}

uint8_t state_for_members(const struct local_node *local, uint64_t members)
{
    size_t count = __builtin_popcountll(members);

    for (size_t i = 0; i < local->settings->state_count; i++) {
        const struct cluster_state_settings *state = &local->settings->states[i];
        if (state->member_count == count && members_are_among(local, state, members))
            return state->number;
    }
    return 0;
}

const char *state_obstacle(const struct local_node *local, unsigned number, uint64_t stations)
{
    if (number == 0)
        return NULL;

    const struct cluster_state_settings *state = state_find(local, number);
    if (!state)
        return "is not in the table of states";
    if (!members_are_among(local, state, stations))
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

struct operating_state state_operating(const struct local_node *local, unsigned number)
{
    const struct cluster_state_settings *state = state_find(local, number);
    struct operating_state operating = core_own_state(local->core);
    if (!state || !has_member(state, local->core->settings->id))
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
    const struct cluster_state_settings *state = state_find(node->local, number);

    for (size_t i = 0; state && i < state->member_count; i++)
        if (state->members[i].id == node->peer.id && state->members[i].surveillance)
            return state->members[i].surveillance;
    return node->settings->surveillance;
}
