/* A limit's value is read from the settings each time, so a reload takes effect at once. */
#include "protocol/datalink/limit.h"

#include <stdlib.h>

const char *const limit_names[LIMIT_COUNT] = {
    [LIMIT_GICBS] = "max_gicbs",
    [LIMIT_GICBS_PER_AIRCRAFT] = "max_gicbs_per_aircraft",
    [LIMIT_UPLINKS] = "max_uplinks",
    [LIMIT_UPLINKS_PER_AIRCRAFT] = "max_uplinks_per_aircraft",
    [LIMIT_BROADCASTS] = "max_broadcasts",
    [LIMIT_HELD_DOWNLINKS] = "max_held_downlinks",
    [LIMIT_MEMORY] = "memory",
};

bool limit_has_room(struct user *user, enum limit limit, unsigned count)
{
    const struct datalink_settings *settings = datalink_settings(user->datalink);
    const unsigned limits[LIMIT_COUNT] = {
        [LIMIT_GICBS] = settings->max_gicbs,
        [LIMIT_GICBS_PER_AIRCRAFT] = settings->max_gicbs_per_aircraft,
        [LIMIT_UPLINKS] = settings->max_uplinks,
        [LIMIT_UPLINKS_PER_AIRCRAFT] = settings->max_uplinks_per_aircraft,
        [LIMIT_BROADCASTS] = settings->max_broadcasts,
        [LIMIT_HELD_DOWNLINKS] = settings->max_held_downlinks,
    };

    if (count < limits[limit])
        return true;
    user->datalink->counters.refusals[limit]++;
    peer_fault(user->datalink->core, &user->peer, "datalink.%s (%u) is reached", limit_names[limit],
               limits[limit]);
    return false;
}

void *limit_allocate(struct datalink *datalink, size_t size)
{
    void *memory = calloc(1, size);

    if (!memory)
        datalink->counters.refusals[LIMIT_MEMORY]++;
    return memory;
}
