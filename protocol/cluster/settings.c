#include "protocol/cluster/settings.h"

#include "protocol/base/digest.h"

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
