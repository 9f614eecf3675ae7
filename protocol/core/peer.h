/*
 * What all three protocols keep about a configured node, user or client: its state, its last
 * error and its traffic. Each protocol embeds a peer in its own structure and registers it; the
 * station then checks and delivers the records that it sends.
 */
#ifndef PROTOCOL_CORE_PEER_H
#define PROTOCOL_CORE_PEER_H

#include "codec/base.h"
#include "protocol/base/clock.h"
#include "protocol/base/host.h"
#include "protocol/base/metrics.h"
#include "protocol/core/core.h"

#include <sys/queue.h>

/* Why a received record or block changed nothing. */
enum drop_reason {
    DROP_MALFORMED,         /* the block does not parse to its end */
    DROP_WRONG_CATEGORY,    /* not this link's category */
    DROP_UNKNOWN_PEER,      /* no such SAC/SIC in the config */
    DROP_WRONG_HOST,        /* a known SAC/SIC, from somewhere else */
    DROP_WRONG_DESTINATION, /* addressed to another node */
    DROP_INVALID,           /* an item is missing, forbidden or out of range */
    DROP_UNEXPECTED,        /* not a message that this peer may send, or not now */
    DROP_LIMIT,             /* a table is full */
    DROP_REASON_COUNT
};

struct peer {
    enum protocol protocol;
    uint16_t id;
    const char *role;            /* "station", "controller", "gdlp", "local", "client" */
    const char *state;           /* in the protocol's own words */
    bool is_up;                  /* in the state that it should be in */
    struct monotonic since;      /* on the link clock, as the next two are */
    struct monotonic last_heard; /* valid once `received` is not 0 */
    struct monotonic last_error_at;
    char last_error[128]; /* empty if there has been none */
    uint64_t received, sent, dropped;
    /* Private. */
    double recent_changes;
    TAILQ_ENTRY(peer) in_all;
    LIST_ENTRY(peer) in_bucket;
};

enum {
    PEER_BUCKETS = 256
};

struct peer_table {
    TAILQ_HEAD(, peer) all;
    /* Private. */
    LIST_HEAD(, peer) buckets[PEER_BUCKETS];
    uint64_t drops[DROP_REASON_COUNT];
};

void peer_table_init(struct peer_table *table);

/* Fills in `peer`, which starts down. `role` and `state` are kept, not copied. */
void peer_register(struct core *core, struct peer *peer, enum protocol protocol, uint16_t id,
                   const char *role, const char *state);
void peer_unregister(struct core *core, struct peer *peer);
struct peer *peer_find(const struct core *core, enum protocol protocol, uint16_t id);

/*
 * Logs one line with the old state, the new one and the cause: as a fault, and so at a limited
 * rate, if the peer flaps. The same state does nothing.
 */
void peer_set_state(struct core *core, struct peer *peer, const char *state, bool is_up,
                    const char *cause);

/* The peer leaves in good order, so the change of state that follows is no warning. */
static inline void peer_expect_leave(struct peer *peer)
{
    peer->is_up = false;
}

/* Keeps this as the peer's last error, and logs it as a fault. */
PRINTF_LIKE(3) void peer_fault(struct core *core, struct peer *peer, const char *format, ...);

/* The same, for a record of the peer's that is dropped; it is counted too. */
PRINTF_LIKE(4)
void peer_drop(struct core *core, struct peer *peer, enum drop_reason reason, const char *format,
               ...);

/* Counts and logs a drop that no configured peer is known to have caused. */
PRINTF_LIKE(5)
void drop_without_peer(struct core *core, enum protocol protocol, const struct route *route,
                       enum drop_reason reason, const char *format, ...);

/* Sends a block of one record. Without a route it goes to the peer's configured address. */
void peer_send(struct core *core, struct peer *peer, const struct route *route,
               const uint8_t *block, size_t size);

void peer_table_report_metrics(const struct core *core, struct metric_sink *sink);

#endif
