/* Each message goes out as a block of its own. */
#include "protocol/datalink/message.h"

#include "codec/categories/list.h"

static size_t encode_for(const struct datalink *datalink, uint16_t destination,
                         struct cat018_message *message, uint8_t block[ASTERIX_MAX_TYPED_BLOCK])
{
    message->source = datalink->core->settings->id;
    message->destination = destination;
    return cat018_encode(message, block, ASTERIX_MAX_TYPED_BLOCK);
}

void message_send_by(struct user *user, const struct route *route, struct cat018_message *message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];
    size_t size = encode_for(user->datalink, user->peer.id, message, block);

    peer_send(user->datalink->core, &user->peer, route, block, size);
}

void message_send(struct user *user, struct cat018_message *message)
{
    if (user->state == ASSOCIATION_NONE)
        return;
    user->last_sent = user->datalink->core->link_clock.now;
    message_send_by(user, &user->route, message);
}

void message_send_to_all(struct datalink *datalink, struct cat018_message *message)
{
    struct user *user;

    TAILQ_FOREACH(user, &datalink->users, in_all)
        if (user_associated(user))
            message_send(user, message);
}

void message_send_to_stranger(const struct datalink *datalink, const struct route *route,
                              uint16_t stranger, struct cat018_message *message)
{
    const struct station_host *host = datalink->core->host;
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];
    size_t size = encode_for(datalink, stranger, message, block);

    host->send(host->context, PROTOCOL_DATALINK, stranger, route, block, size);
}

bool message_is_valid(struct user *user, const struct cat018_message *message)
{
    const char *name = message->has.type ? asterix_type_name(18, message->type) : NULL;
    struct asterix_error error;
    char text[ASTERIX_ERROR_TEXT_SIZE];

    if (cat018_check(message, &error))
        return true;
    peer_drop(user->datalink->core, &user->peer, DROP_INVALID, "%s: %s", name ? name : "record",
              asterix_error_text(&error, text));
    return false;
}
