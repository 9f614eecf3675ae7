/*
 * The search for one aircraft that a node has told us of, or that we have lost near its map.
 *
 * Just ahead of each pass of the beam, a search works out where its aircraft may be. If any of that
 * is in our map, it sends roll-calls there, and asks the node again if the data has grown old. So a
 * search outlasts the data: an aircraft that we have declined may turn, or climb, towards us.
 */
#ifndef PROTOCOL_CLUSTER_HANDOVER_SEARCH_H
#define PROTOCOL_CLUSTER_HANDOVER_SEARCH_H

#include "protocol/cluster/handover/address_table.h"
#include "protocol/cluster/handover/track_data.h"

/* The slowest antenna has sent again by then. */
#define DATA_OVERDUE_S 14.0

/* All of them. */
struct searches {
    struct address_table table;
    size_t flows;      /* searches for which data is coming */
    size_t roll_calls; /* for this pass */
};

enum search_aim {
    SEARCH_NEW,       /* an aircraft that we do not track */
    SEARCH_MISSED,    /* one that we track and miss, or have lost */
    SEARCH_DUPLICATE, /* a second one, close to a track with the same address */
};

struct search {
    struct address_entry entry;
    struct searches *all;
    struct track_data data; /* the last, with what earlier records add to it */
    enum search_aim aim;
    /* On the air clock: */
    struct monotonic started, data_at, until;
    struct monotonic flow_until; /* while `has_flow` */
    struct monotonic last_pass;  /* for which roll-calls were queued */
    struct monotonic next_pass;

    bool has_flow;   /* we have not cancelled the data, which counts as still coming */
    bool may_ask;    /* the node has not said stop */
    bool was_in_map; /* at the last pass */
    bool has_failed; /* and has said so */
    unsigned requests, failed_passes;

    struct timer timer;
    struct roll_call *calls;
    size_t call_count, calls_open;
};

static inline struct search *search_of(struct address_entry *entry)
{
    return CONTAINER_OF(entry, struct search, entry);
}

/* Without data yet. NULL without memory. */
struct search *search_create(struct searches *all, struct node *node, uint32_t address);
void search_free(struct address_entry *entry);

/* Call this after each change of `data`. */
void search_await_pass(struct search *search);

/* The second also tells the node, if data is coming. */
void search_set_flow(struct search *search, bool has_flow);
void search_cancel_flow(struct search *search);

/*
 * Nobody answers there, or we cannot ask; the node knows of one aircraft with this address, and we
 * see one elsewhere. Most likely it is the same, and the two radars disagree on its position.
 */
bool search_is_probably_tracked(const struct search *search);

#endif
