/* The limit per scan slides with the present, so a burst gains nothing by straddling north. */
#include "protocol/directed/quota.h"

#include "codec/base.h"

void quota_take(struct quota *quota, struct monotonic now)
{
    quota->times[quota->taken++ % COUNT_OF(quota->times)] = now;
}

size_t quota_taken_since(const struct quota *quota, struct monotonic since)
{
    const size_t room = COUNT_OF(quota->times);
    uint64_t low = quota->taken > room ? quota->taken - room : 0;
    uint64_t high = quota->taken;

    while (low < high) {
        uint64_t middle = low + (high - low) / 2;

        if (quota->times[middle % room].s > since.s)
            high = middle;
        else
            low = middle + 1;
    }
    return (size_t)(quota->taken - low);
}
