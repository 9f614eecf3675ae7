#include "protocol/station/receive.h"

#include "codec/categories/cat007.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/list.h"
#include "protocol/core/peer.h"

#include <stdio.h>

/* What the three categories' messages have in common. */
struct envelope {
    bool has_source, has_destination;
    uint16_t source, destination;
};

#define ENVELOPE_OF(message)                                                              \
    ((struct envelope){(message).has.source, (message).has.destination, (message).source, \
                       (message).destination})

/* NULL, with the drop counted, unless the sender is a configured peer at its own host. */
static struct peer *identify(struct core *core, enum protocol protocol, const struct route *route,
                             struct envelope envelope)
{
    if (!envelope.has_source) {
        drop_without_peer(core, protocol, route, DROP_UNKNOWN_PEER, "a record names no source");
        return NULL;
    }

    struct peer *peer = peer_find(core, protocol, envelope.source);
    if (!peer) {
        drop_without_peer(core, protocol, route, DROP_UNKNOWN_PEER,
                          "a record from " NODE_FORMAT ", which is not in the config",
                          NODE_PARTS(envelope.source));
        return NULL;
    }
    if (!core->host->admit(core->host->context, protocol, peer->id, route)) {
        /* A wrong host in the config is the likeliest reason why a peer is not talking. */
        snprintf(peer->last_error, sizeof peer->last_error,
                 "a record in its name came from another host, or without its certificate");
        peer->last_error_at = core->link_clock.now;
        drop_without_peer(core, protocol, route, DROP_WRONG_HOST,
                          "a record from " NODE_FORMAT
                          ", but not from its host or with its certificate",
                          NODE_PARTS(peer->id));
        return NULL;
    }
    return peer;
}

static void deliver(struct core *core, enum protocol protocol, struct envelope envelope,
                    struct delivery delivery)
{
    const struct subscriber *subscriber = &core->subscribers[SUBSCRIBER_OF(protocol)];
    bool is_for_us = !envelope.has_destination || envelope.destination == core->settings->id;

    delivery.peer = identify(core, protocol, delivery.route, envelope);
    if (!delivery.peer) {
        /* A datagram's sender can be forged, so only a connection is ever answered. */
        if (is_for_us && delivery.route->connection && subscriber->handlers &&
            subscriber->handlers->refuse)
            subscriber->handlers->refuse(subscriber->self, &delivery);
    } else if (!is_for_us) {
        peer_drop(core, delivery.peer, DROP_WRONG_DESTINATION,
                  "a record addressed to " NODE_FORMAT ", not to " NODE_FORMAT,
                  NODE_PARTS(envelope.destination), NODE_PARTS(core->settings->id));
    } else {
        delivery.peer->received++;
        delivery.peer->last_heard = core->link_clock.now;
        subscriber->handlers->receive(subscriber->self, &delivery);
    }
}

static void receive_record(struct core *core, enum protocol protocol, const struct route *route,
                           const struct asterix_record *record)
{
    if (protocol == PROTOCOL_CLUSTER) {
        struct cat017_message message;
        cat017_decode(record, &message);
        deliver(core, protocol, ENVELOPE_OF(message),
                (struct delivery){.route = route, .cat017 = &message});
    } else if (protocol == PROTOCOL_DATALINK) {
        struct cat018_message message;
        cat018_decode(record, &message);
        deliver(core, protocol, ENVELOPE_OF(message),
                (struct delivery){.route = route, .cat018 = &message});
    } else {
        struct cat007_message message;
        cat007_decode(record, &message);
        deliver(core, protocol, ENVELOPE_OF(message),
                (struct delivery){.route = route, .cat007 = &message});
    }
}

static void receive_block(struct core *core, enum protocol protocol, const struct route *route,
                          const struct asterix_block *block)
{
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;
    char text[ASTERIX_ERROR_TEXT_SIZE];

    if (block->category != protocol_category(protocol))
        drop_without_peer(core, protocol, route, DROP_WRONG_CATEGORY,
                          "a block of CAT%03u on a link for CAT%03u", block->category,
                          protocol_category(protocol));
    else if (!asterix_open(&reader, block, &error))
        drop_without_peer(core, protocol, route, DROP_MALFORMED, "%s",
                          asterix_error_text(&error, text));
    else
        while (asterix_next(&reader, &record))
            receive_record(core, protocol, route, &record);
}

void receive_blocks(struct core *core, enum protocol protocol, const struct route *route,
                    const uint8_t *octets, size_t size)
{
    struct asterix_block block;

    for (size_t offset = 0; offset < size; offset += block.size) {
        enum asterix_framing framing = asterix_frame(octets + offset, size - offset, &block);

        if (framing != ASTERIX_FRAME_COMPLETE) {
            drop_without_peer(
                core, protocol, route, DROP_MALFORMED, "at octet %zu of %zu: %s", offset, size,
                asterix_cause_text(framing == ASTERIX_FRAME_BAD_LENGTH ? ASTERIX_BLOCK_TOO_SHORT
                                                                       : ASTERIX_BLOCK_TRUNCATED));
            return;
        }
        receive_block(core, protocol, route, &block);
    }
}

void receive_unsent_block(struct core *core, const uint8_t *octets, size_t size)
{
    const struct subscriber *subscriber = &core->subscribers[SUBSCRIBER_OF(PROTOCOL_DATALINK)];
    struct asterix_block block;
    struct asterix_reader reader;
    struct asterix_record record;
    struct cat018_message message;

    if (asterix_frame(octets, size, &block) != ASTERIX_FRAME_COMPLETE ||
        block.category != protocol_category(PROTOCOL_DATALINK) ||
        !asterix_open(&reader, &block, NULL))
        return;
    while (asterix_next(&reader, &record)) {
        cat018_decode(&record, &message);

        struct peer *peer = peer_find(core, PROTOCOL_DATALINK, message.destination);
        if (peer)
            subscriber->handlers->unsent(subscriber->self,
                                         &(struct delivery){.peer = peer, .cat018 = &message});
    }
}
