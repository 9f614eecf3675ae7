/*
 * What the files of the cluster function share. Nothing outside this folder includes it.
 *
 * network.c says who hears whom, and modes.c turns that into an agreement, a mode and a state. All
 * that concerns aircraft lives inside one agreement: losing it ends every flow without a word, and
 * the next one starts with a change-over, which builds them again.
 */
#ifndef PROTOCOL_CLUSTER_INTERNAL_H
#define PROTOCOL_CLUSTER_INTERNAL_H

#include "codec/cat017.h"
#include "protocol/cluster/address_table.h"
#include "protocol/cluster/cluster.h"
#include "protocol/core.h"

/* A set of nodes is a uint64_t. Each node keeps its bit for as long as it is configured. */
#define THIS_NODE UINT64_C(1)

enum {
    CAUSE_SIZE = 160
};

/* Our list of addresses to one member, and its answers. */
struct change_over {
    struct timer timer;
    bool begun;       /* the tracks have been gone through since the agreement or state changed */
    bool repeat_soon; /* the member may not have had its new map yet */
    bool offered_all;
    bool answered; /* in part at least, in this exchange */
    unsigned tries;
    unsigned segments_due; /* of this try, without the final one */
    bool final_due;
    unsigned burst;              /* records that may still go out ahead of their updates */
    struct monotonic not_before; /* link clock */
};

/* A controller's command to one member. */
struct move {
    struct timer timer;
    bool acknowledged;
    struct monotonic answer_due;  /* link clock: to the last move sent */
    struct monotonic stale_until; /* an answer until then may be to an earlier command */
};

struct node {
    struct peer peer;
    struct cluster *cluster;
    uint64_t bit;
    const struct cluster_node_settings *settings;
    bool is_controller;
    const struct coverage *map; /* its surveillance map in the state in force */
    uint64_t map_digest;

    struct timer silence; /* runs while the node counts as heard */
    bool link_was_lost;   /* since its last NIM */
    uint16_t list[ASTERIX_MAX_REPEATS];
    size_t list_count;
    uint64_t listed;      /* the list as a set */
    bool lists_strangers; /* and nodes that our config lacks */

    struct change_over change_over;
    struct move move;
    TAILQ_HEAD(, share) shares;
};

enum flow_kind {
    FLOW_ACQUISITION, /* we send data unasked */
    FLOW_SUPPORT,     /* we send data on request */
    FLOW_REQUEST,     /* we want data */
    FLOW_KINDS
};

/* The DRN, which a message may lack. */
struct drn {
    bool present;
    uint16_t number;
};

#define NO_DRN ((struct drn){0})

static inline bool drn_equal(struct drn a, struct drn b)
{
    return a.present == b.present && (!a.present || a.number == b.number);
}

/* What goes on with one node about one of our tracks. */
struct share {
    struct node *node;
    struct track *track;
    bool open[FLOW_KINDS];
    struct monotonic opened[FLOW_KINDS]; /* air clock, as the other times are */
    bool offered;                        /* this stay in the node's map has been dealt with */
    struct monotonic offer_until;
    struct timer repeat; /* of the acquisition's last record */
    unsigned repeats_left;
    bool declined; /* do not ask again in this run of misses */
    bool has_data; /* for our request */
    struct monotonic data_at;
    struct drn our_drn, their_drn; /* of the last record each way */
    LIST_ENTRY(share) in_track;
    TAILQ_ENTRY(share) in_node;
};

/* The cluster's attachment to a track. */
struct shared_track {
    LIST_HEAD(, share) shares;
    uint16_t drn; /* 0 until one is needed */
    bool handed_in;
    uint16_t handed_in_by;
};

/* A neighbour's track data. */
struct track_data {
    uint32_t address;
    struct drn drn;
    struct motion motion;
    bool measured;
};

/* Mode, state, and the nodes that they rest on. */
struct standing {
    enum cluster_mode mode;
    uint8_t state;
    uint64_t members;     /* stations */
    uint64_t controllers; /* that count */
    uint16_t commander;   /* the lowest of them, if there is any */
};

/* On a controller. */
struct control {
    bool commanding;
    uint8_t command;
    bool held;
    uint8_t held_state;
    bool refused;
    char alarm[CAUSE_SIZE]; /* empty if there is none */
    char reason[CAUSE_SIZE];
};

enum acquisition_end {
    ACQUISITION_CANCELLED,
    ACQUISITION_LEFT,
    ACQUISITION_EXPIRED,
    ACQUISITION_STOPPED,
    ACQUISITION_ENDS
};

enum refusal {
    REFUSAL_NOT_AGREED,
    REFUSAL_MOVE,
    REFUSAL_ROLL_CALLS,
    REFUSAL_STOPS,
    REFUSAL_MEMORY,
    REFUSALS
};

struct cluster_counters {
    uint64_t agreements, state_changes;
    uint64_t handovers_given, handovers_taken;
    uint64_t acquisitions[ACQUISITION_ENDS];
    uint64_t change_overs_unanswered;
    uint64_t refusals[REFUSALS];
};

struct cluster {
    struct core *core;
    const struct cluster_settings *settings;
    struct node *nodes[CLUSTER_MAX_NODES - 1]; /* by ascending id */
    size_t node_count;
    uint64_t stations; /* all that are configured; the others are controllers */

    uint64_t list;
    struct timer nim, startup;
    struct monotonic lists_changed; /* link clock: ours or anyone's */

    bool agreed;
    struct timer wait; /* for a new agreement */
    struct standing standing;
    struct monotonic since; /* link clock */
    char cause[CAUSE_SIZE];
    uint64_t sight_digest; /* of our code and surveillance map */
    bool commanded;        /* since this agreement, by this commander */
    uint8_t command;
    struct control control;

    size_t flows[FLOW_KINDS];
    struct address_table roll_calls, stops;
    uint16_t last_drn;
    struct cluster_counters counters;
};

static inline bool cluster_is_controller(const struct cluster *cluster)
{
    return cluster->core->settings->controller;
}

static inline double periods_s(const struct cluster *cluster, double periods)
{
    return periods * cluster->settings->nim_period_s;
}

static inline double scans_s(const struct cluster *cluster, double scans)
{
    return scans * scan_period_s(cluster->core);
}

/* Whether track data may flow to and from this node. */
static inline bool node_is_agreed(const struct node *node)
{
    const struct cluster *cluster = node->cluster;
    return cluster->agreed &&
           ((cluster->standing.members | cluster->standing.controllers) & node->bit);
}

static inline bool node_is_member(const struct node *node)
{
    return node_is_agreed(node) && !node->is_controller;
}

/* ---- nodes.c: the configured nodes, and sets of them ---- */

/* Brings the nodes in line with the settings. False if memory was lacking for one. */
bool nodes_configure(struct cluster *cluster);
void nodes_destroy(struct cluster *cluster);

/* 0 for an id that is not configured. */
uint64_t node_bit(const struct cluster *cluster, uint16_t id);

/* The ids of a set, ascending. Returns how many. */
size_t node_ids(const struct cluster *cluster, uint64_t set, uint16_t ids[CLUSTER_MAX_NODES]);

/* Fills in source and destination, and sends. */
void node_send(struct node *node, struct cat017_message *message);

/* Sends a request, cancellation, stop or acknowledgement. */
void node_send_address(struct node *node, enum cat017_type type, uint32_t address, struct drn drn);

/* Sends a move or its acknowledgement. */
void node_send_state(struct node *node, enum cat017_type type, uint8_t state);

/* Refuses a record that only an agreed node, or only the commander, may send. */
void node_refuse(struct node *node, enum cat017_type type);

/* ---- network.c: NIMs, and what they add up to ---- */

enum accord {
    ACCORD_ALONE,
    ACCORD_DISPUTED,
    ACCORD_AGREED,
};

struct network_view {
    enum accord accord;
    uint64_t stations, controllers;
    const struct node *dissenter; /* if disputed */
};

struct network_view network_view(const struct cluster *cluster);

/* Sends NIMs from now on, as a node that has just started; and stops. */
void network_join(struct cluster *cluster, const char *cause);
void network_leave(struct cluster *cluster, const char *cause);

void network_reconfigure(struct cluster *cluster, double previous_period_s);
void network_send_nim(struct node *node);
void network_receive_nim(struct node *node, const struct cat017_message *nim);

/* ---- states.c: the table ---- */

/* NULL for state 0 and for an unknown number. */
const struct cluster_state_settings *state_find(const struct cluster *cluster, unsigned number);

/* The first state with exactly these members, else 0. */
uint8_t state_for_members(const struct cluster *cluster, uint64_t members);

/* Why these stations cannot be in a state, such as "is unknown"; or NULL. */
const char *state_obstacle(const struct cluster *cluster, unsigned number, uint64_t stations);

/* This station's code and maps, and a node's surveillance map, in a state. */
struct operating_state state_operating(const struct cluster *cluster, unsigned number);
const struct coverage *state_node_map(const struct node *node, unsigned number);

/* ---- modes.c: agreement, mode and state ---- */

/* Call this when anything that they depend on may have changed. */
void modes_review(struct cluster *cluster, const char *cause);

/* The node is about to leave the config. */
void modes_forget(struct node *node);

void modes_receive_move(struct node *node, uint8_t state);

/* ---- controller.c: this node as the controller ---- */

/* Chooses the state for the agreed members, commands it, and returns it. */
uint8_t controller_command(struct cluster *cluster, uint64_t members);

/* Sends no more moves, and forgets a refusal. */
void controller_stand_down(struct cluster *cluster);

void controller_receive_ack(struct node *node, uint8_t state);

/* ---- change_over.c ---- */

void change_over_start(struct node *node, bool repeat_soon);
void change_over_stop(struct node *node);
void change_over_receive_list(struct node *node, const struct cat017_message *segment);
void change_over_receive_reply(struct node *node, const struct cat017_message *reply);

/* ---- shares.c: tracks and nodes, tied together ---- */

/* Zeroed memory; or NULL, which is counted as a refusal. */
void *cluster_allocate(struct cluster *cluster, size_t size);

/* Both make what is missing, and return NULL without memory. */
struct shared_track *shared_track_get(struct cluster *cluster, struct track *track);
struct share *share_get(struct node *node, struct track *track);

struct share *share_find(const struct node *node, const struct track *track);

/* A track's shares. */
struct share *share_first(const struct track *track);

static inline struct share *share_next(const struct share *share)
{
    return LIST_NEXT(share, in_track);
}

/* Whether another track with the same address has such a flow with the same node. */
bool share_has_twin(const struct share *share, enum flow_kind kind);

/* Each does nothing to a flow that is so already. */
void flow_open(struct share *share, enum flow_kind kind);
void flow_close(struct share *share, enum flow_kind kind);

static inline bool share_is_sending(const struct share *share)
{
    return share->open[FLOW_ACQUISITION] || share->open[FLOW_SUPPORT];
}

/* These send nothing. */
void shares_drop_node(struct node *node);
void shares_drop_track(struct track *track);

/* ---- track_data.c: message type 10, both ways ---- */

/* Whether we still know enough of our own about the aircraft to tell others. */
bool track_is_ours(const struct cluster *cluster, const struct track *track);

void track_data_send(struct share *share);
void track_data_receive(struct node *node, const struct cat017_message *message);

/* Tells a node that we do not want this data, unless it is a controller. */
void track_data_cancel(struct node *node, uint32_t address, struct drn drn);

/* Of our tracks with this address, the nearest that could be this aircraft; or NULL. */
struct track *track_matching(const struct core *core, uint32_t address, struct motion motion);

/* ---- flows.c: what each update, cancellation and stop does to the flows ---- */

void flows_track_updated(struct cluster *cluster, struct track *track);
void flows_track_ended(struct track *track);
void flows_receive_cancel(struct node *node, uint32_t address, struct drn drn);
void flows_receive_stop(struct node *node, uint32_t address);

/* Ends every flow with a node by a stop or a cancellation. */
void flows_take_leave(struct node *node);

/* Ends all that goes on with a node about aircraft, without a word. */
void flows_drop_node(struct node *node);

/* ---- acquisition.c: handing our tracks to members ---- */

/* Starts and ends acquisitions as the track enters and leaves the members' maps. */
void acquisition_follow(struct cluster *cluster, struct track *track);

/* The member may lack this track. Returns the share if that started an acquisition. */
struct share *acquisition_offer(struct node *node, struct track *track);

/* A record has gone out. Early in an acquisition it is sent once more, in case it is lost. */
void acquisition_plan_repeat(struct share *share);

void acquisition_end(struct share *share, enum acquisition_end end);

/* ---- support.c: data for tracks that are missed ---- */

/* How long measured data keeps a track, or a roll-call, alive. */
double support_hold_s(const struct cluster *cluster);

/* Asks on a miss, and cancels on a detection or outside our map. */
void support_follow(struct cluster *cluster, struct track *track);

/* Cancels our request. False if none was open. */
bool support_cancel(struct share *share);

void support_receive_request(struct node *node, uint32_t address);
void support_receive_data(struct node *node, struct track *track, const struct track_data *data);

/* ---- roll_calls.c: finding the aircraft that neighbours tell us of ---- */

/* Looks for it for `for_s` from now. `is_missed` says that we have, or had, its track. */
void roll_call_start(struct node *node, const struct track_data *data, double for_s,
                     bool is_missed);

/* Ends the roll-calls that this detection answers. */
void roll_calls_answered(struct cluster *cluster, struct track *track);

void roll_call_end(struct node *node, uint32_t address, struct drn drn);
void roll_calls_end_address(struct node *node, uint32_t address);
void roll_calls_drop(struct node *node);

void roll_calls_take_leave(struct node *node);
void roll_calls_visit(const struct cluster *cluster, request_visitor *visit, void *context);

/* ---- stops.c: message type 21, until it is acknowledged ---- */

void stop_send(struct node *node, uint32_t address);

/* It has been acknowledged, or no longer holds. */
void stop_end(struct node *node, uint32_t address);

void stops_drop(struct node *node);
void stops_visit(const struct cluster *cluster, request_visitor *visit, void *context);

/* ---- report.c: for operators ---- */

void cluster_visit_requests(const void *self, request_visitor *visit, void *context);
void cluster_report_metrics(const void *self, struct metric_sink *sink);

#endif
