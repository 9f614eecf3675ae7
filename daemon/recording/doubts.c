#include "daemon/recording/doubts.h"

#include <stdlib.h>
#include <string.h>

static struct doubt *take_at(struct doubts *doubts, size_t index)
{
    struct doubt *doubt = doubts->kept[index];

    doubts->count--;
    for (size_t i = index; i < doubts->count; i++)
        doubts->kept[i] = doubts->kept[i + 1];
    return doubt;
}

bool doubts_add(struct doubts *doubts, const struct packet *datagram, uint64_t number,
                double time_s)
{
    struct doubt *doubt = malloc(sizeof *doubt + datagram->size);
    if (!doubt)
        return false;

    *doubt = (struct doubt){*datagram, number, time_s};
    doubt->datagram.payload = memcpy(doubt->octets, datagram->payload, datagram->size);
    if (doubts->count == MAX_DOUBTS)
        free(take_at(doubts, 0));
    doubts->kept[doubts->count++] = doubt;
    return true;
}

struct doubt *doubts_take(struct doubts *doubts, const struct flow *flow)
{
    for (size_t i = 0; i < doubts->count; i++)
        if (memcmp(&doubts->kept[i]->datagram.flow, flow, sizeof *flow) == 0)
            return take_at(doubts, i);
    return NULL;
}

void doubts_release(struct doubts *doubts)
{
    while (doubts->count)
        free(doubts->kept[--doubts->count]);
}
