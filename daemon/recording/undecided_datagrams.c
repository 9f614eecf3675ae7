#include "daemon/recording/undecided_datagrams.h"

#include <stdlib.h>
#include <string.h>

static struct undecided_datagram *take_at(struct undecided_datagrams *undecided, size_t index)
{
    struct undecided_datagram *entry = undecided->kept[index];

    undecided->count--;
    for (size_t i = index; i < undecided->count; i++)
        undecided->kept[i] = undecided->kept[i + 1];
    return entry;
}

bool undecided_datagrams_add(struct undecided_datagrams *undecided, const struct packet *datagram,
                             uint64_t number, double time_s)
{
    struct undecided_datagram *entry = malloc(sizeof *entry + datagram->size);
    if (!entry)
        return false;

    *entry = (struct undecided_datagram){*datagram, number, time_s};
    entry->datagram.payload = memcpy(entry->octets, datagram->payload, datagram->size);
    if (undecided->count == MAX_UNDECIDED_DATAGRAMS)
        free(take_at(undecided, 0));
    undecided->kept[undecided->count++] = entry;
    return true;
}

struct undecided_datagram *undecided_datagrams_take(struct undecided_datagrams *undecided,
                                                    const struct flow *flow)
{
    for (size_t i = 0; i < undecided->count; i++)
        if (memcmp(&undecided->kept[i]->datagram.flow, flow, sizeof *flow) == 0)
            return take_at(undecided, i);
    return NULL;
}

void undecided_datagrams_release(struct undecided_datagrams *undecided)
{
    while (undecided->count)
        free(undecided->kept[--undecided->count]);
}
