#include "daemon/simulation/network.h"

#include "daemon/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct network {
    struct network_quality quality;
    double bit_s;
    struct random random;
    struct datagram **under_way; /* a binary heap, the next to arrive first */
    size_t count, room;
    uint64_t last_order;
    size_t node_count;
    struct network_link *links;
};

struct network *network_create(size_t node_count, uint64_t seed)
{
    struct network *network = malloc(sizeof *network);
    struct network_link *links = calloc(node_count * node_count, sizeof *links);

    if (!network || !links) {
        free(network);
        free(links);
        return NULL;
    }
    *network = (struct network){.random = {seed}, .node_count = node_count, .links = links};
    return network;
}

void network_free(struct network *network)
{
    if (!network)
        return;
    for (size_t i = 0; i < network->count; i++)
        free(network->under_way[i]);
    free(network->under_way);
    free(network->links);
    free(network);
}

void network_set_quality(struct network *network, struct network_quality quality)
{
    network->quality = quality;
}

void network_set_bit_rate(struct network *network, double bit_s)
{
    network->bit_s = bit_s;
}

struct network_link *network_link(const struct network *network, size_t from, size_t to)
{
    return &network->links[from * network->node_count + to];
}

static bool arrives_before(const struct datagram *a, const struct datagram *b)
{
    return a->arrives_s != b->arrives_s ? a->arrives_s < b->arrives_s : a->order < b->order;
}

static bool make_room(struct network *network)
{
    if (network->count < network->room)
        return true;
    size_t room = network->room ? 2 * network->room : 64;
    struct datagram **grown = reallocarray(network->under_way, room, sizeof(struct datagram *));

    if (!grown)
        return false;
    network->under_way = grown;
    network->room = room;
    return true;
}

static void push(struct network *network, struct datagram *datagram)
{
    struct datagram **heap = network->under_way;
    size_t hole = network->count++;

    for (; hole > 0 && arrives_before(datagram, heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap[hole] = heap[(hole - 1) / 2];
    heap[hole] = datagram;
}

static struct datagram *pop(struct network *network)
{
    struct datagram **heap = network->under_way;
    struct datagram *first = heap[0], *last = heap[--network->count];
    size_t hole = 0;

    for (size_t child = 1; child < network->count; hole = child, child = 2 * child + 1) {
        if (child + 1 < network->count && arrives_before(heap[child + 1], heap[child]))
            child++;
        if (!arrives_before(heap[child], last))
            break;
        heap[hole] = heap[child];
    }
    heap[hole] = last;
    return first;
}

/* Takes the line for a datagram, whose last bit leaves at `busy_until_s`. False if it is full. */
static bool occupy(struct network_link *link, double bit_s, double now_s, size_t size)
{
    double start_s = fmax(now_s, link->busy_until_s);

    if (bit_s == 0) {
        link->busy_until_s = now_s;
        return true;
    }
    if ((start_s - now_s) * bit_s / 8 + (double)size > NETWORK_MAX_BACKLOG)
        return false;
    link->busy_until_s = start_s + 8 * (double)size / bit_s;
    return true;
}

void network_send(struct network *network, double now_s, size_t from, size_t to,
                  const uint8_t *octets, size_t size)
{
    const struct network_quality *quality = &network->quality;
    struct network_link *link = network_link(network, from, to);

    link->datagrams++;
    link->octets += size;
    if (!occupy(link, network->bit_s, now_s, size) || link->cut ||
        random_chance(&network->random, quality->loss)) {
        link->lost++;
        return;
    }
    int copies = random_chance(&network->random, quality->duplication) ? 2 : 1;

    while (copies-- > 0) {
        double delay_s = quality->delay_s + random_between(&network->random, 0, quality->jitter_s);
        struct datagram *datagram = make_room(network) ? malloc(sizeof *datagram + size) : NULL;

        if (!datagram) {
            link->lost++;
            return;
        }
        *datagram =
            (struct datagram){from, to, link->busy_until_s + delay_s, ++network->last_order, size};
        memcpy(datagram->octets, octets, size);
        push(network, datagram);
    }
}

double network_deadline(const struct network *network)
{
    return network->count ? network->under_way[0]->arrives_s : INFINITY;
}

struct datagram *network_receive(struct network *network, double now_s)
{
    return network->count && network_deadline(network) <= now_s ? pop(network) : NULL;
}
