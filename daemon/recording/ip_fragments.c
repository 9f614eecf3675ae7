#include "daemon/recording/ip_fragments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DATAGRAM_OCTETS = 65536,
    UNIT = 8,        /* fragments start at multiples of this */
    LIFETIME_S = 30, /* after which an identifier may stand for another datagram */
};

struct reassembly {
    struct packet datagram; /* `size` is 0 until the last fragment has come */
    uint64_t number;
    double started_s;
    size_t unbroken; /* octets from the start */
    uint8_t filled[DATAGRAM_OCTETS / UNIT / 8];
    uint8_t *octets;
    size_t capacity;
};

static void discard(struct reassembly **slot)
{
    if (*slot)
        free((*slot)->octets);
    free(*slot);
    *slot = NULL;
}

static void finish(struct fragments *fragments, struct reassembly **slot)
{
    struct reassembly *reassembly = *slot;
    struct packet *datagram = &reassembly->datagram;

    if (!datagram->size || datagram->size > reassembly->unbroken)
        datagram->size = reassembly->unbroken;
    datagram->payload = reassembly->octets;
    if (datagram->size)
        fragments->deliver(fragments->context, datagram, reassembly->number);
    discard(slot);
}

static bool belongs(const struct packet *fragment, const struct packet *datagram)
{
    return fragment->fragment_id == datagram->fragment_id &&
           fragment->protocol == datagram->protocol &&
           memcmp(&fragment->flow, &datagram->flow, sizeof fragment->flow) == 0;
}

/* The fragment's slot, or an empty one. */
static struct reassembly **find_slot(struct fragments *fragments, const struct packet *fragment,
                                     double time_s)
{
    struct reassembly **spare = fragments->unfinished;

    for (size_t i = 0; i < FRAGMENTS_DATAGRAMS; i++) {
        struct reassembly **slot = &fragments->unfinished[i];

        if (*slot && fabs(time_s - (*slot)->started_s) > LIFETIME_S)
            finish(fragments, slot);
        if (*slot && belongs(fragment, &(*slot)->datagram))
            return slot;
        if (*spare && (!*slot || (*slot)->number < (*spare)->number))
            spare = slot;
    }
    if (*spare)
        finish(fragments, spare);
    return spare;
}

static bool store(struct reassembly *reassembly, const struct packet *fragment)
{
    size_t end = fragment->fragment_offset + fragment->size;
    bool last = !fragment->more_fragments && !fragment->missing;
    size_t units = (end + (last ? UNIT - 1 : 0)) / UNIT;

    if (units * UNIT + UNIT > reassembly->capacity) {
        size_t capacity = units * UNIT + UNIT;
        uint8_t *octets = realloc(reassembly->octets, capacity);

        if (!octets)
            return false;
        memset(octets + reassembly->capacity, 0, capacity - reassembly->capacity);
        reassembly->octets = octets;
        reassembly->capacity = capacity;
    }
    memcpy(reassembly->octets + fragment->fragment_offset, fragment->payload, fragment->size);
    for (size_t unit = fragment->fragment_offset / UNIT; unit < units; unit++)
        reassembly->filled[unit / 8] |= 1U << unit % 8;
    while (reassembly->unbroken < DATAGRAM_OCTETS &&
           reassembly->filled[reassembly->unbroken / UNIT / 8] >> reassembly->unbroken / UNIT % 8 &
               1)
        reassembly->unbroken += UNIT;
    if (last)
        reassembly->datagram.size = end;
    return true;
}

bool fragments_add(struct fragments *fragments, const struct packet *fragment, uint64_t number,
                   double time_s)
{
    if (fragment->fragment_offset + fragment->size > DATAGRAM_OCTETS)
        return true;
    struct reassembly **slot = find_slot(fragments, fragment, time_s);

    if (!*slot) {
        *slot = calloc(1, sizeof **slot);
        if (!*slot)
            return false;
        (*slot)->datagram = (struct packet){.flow = fragment->flow,
                                            .protocol = fragment->protocol,
                                            .fragment_id = fragment->fragment_id};
        (*slot)->started_s = time_s;
    }
    (*slot)->number = number;
    if (!store(*slot, fragment))
        return false;
    if ((*slot)->datagram.size && (*slot)->unbroken >= (*slot)->datagram.size)
        finish(fragments, slot);
    return true;
}

void fragments_flush(struct fragments *fragments)
{
    for (size_t i = 0; i < FRAGMENTS_DATAGRAMS; i++)
        if (fragments->unfinished[i])
            finish(fragments, &fragments->unfinished[i]);
}

void fragments_release(struct fragments *fragments)
{
    for (size_t i = 0; i < FRAGMENTS_DATAGRAMS; i++)
        discard(&fragments->unfinished[i]);
}
