/*
 * What the files of the cluster function share. Nothing outside this folder includes it.
 *
 * network.c says who hears whom, and modes.c turns that into an agreement, a mode and a state.
 * Aircraft are handed over among the members of the agreement whose state is in force:
 *
 *   sending end:    map_copy.c says which tracks concern a member, acquisition.c offers those that
 *                   it lacks, and holding.c and change_over.c keep checking which those are;
 *   receiving end:  track_data.c matches each record to a track, and search.c looks for the rest.
 *
 * Either end alone keeps an aircraft from being lost, since the other may be another program.
 */
#ifndef PROTOCOL_CLUSTER_INTERNAL_H
#define PROTOCOL_CLUSTER_INTERNAL_H

#include "codec/categories/cat017.h"
#include "protocol/beam/beam.h"
#include "protocol/cluster/address_table.h"
#include "protocol/cluster/clock_offset.h"
#include "protocol/cluster/cluster.h"
#include "protocol/cluster/estimate.h"
#include "protocol/cluster/link_pace.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"
#include "protocol/tracks/table.h"

/* A set of nodes is a uint64_t. Each node keeps its bit for as long as it is configured. */
#define THIS_NODE UINT64_C(1)

enum {
    CAUSE_SIZE = 160,
    MAP_EDGES = 8, /* directions from a map's centre */
};

/* Our lists of addresses to one member, and its answers. */
struct change_over {
    struct timer timer;
    bool begun;          /* the tracks have been gone through since the agreement or map changed */
    bool is_hastened;    /* a check has fallen due that does not wait for the next scan */
    bool owes_final;     /* a final segment is to be sent, even if it is empty */
    bool has_requests;   /* checks by request are open */
    unsigned unanswered; /* segments in a row */
    struct cat017_message segment; /* the last that was sent */
    unsigned tries;                /* of that; 0 once it is settled */
    double pace_mark;
    struct monotonic not_before; /* link clock */
};

/* Signs of one fault, counted since a time on the air clock. */
struct signs {
    unsigned count;
    struct monotonic since;
};

/* A node's surveillance map in the state in force, as our config has it. */
struct map_copy {
    const struct coverage *coverage;
    uint64_t digest;
    double further_margins; /* by which the node has been seen to reach beyond it */
    struct signs refusals[MAP_EDGES], measurements_outside;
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
    struct map_copy map;
    struct clock_offset clock;
    bool clock_is_off; /* and a warning has said so */

    struct timer silence; /* runs while the node counts as heard */
    bool link_was_lost;   /* since its last NIM */
    uint16_t list[ASTERIX_MAX_REPEATS];
    size_t list_count;
    uint64_t listed;      /* the list as a set */
    bool lists_strangers; /* and nodes that our config lacks */

    struct change_over change_over;
    struct move move;
    TAILQ_HEAD(share_list, share) shares;

    struct link_pace pace;
    struct timer pace_timer;
    struct share_list offers; /* whose record waits for room on the link */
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

/* Where a track is, against our copy of a member's map. */
enum zone {
    ZONE_FAR,
    ZONE_NEAR,
    ZONE_APPROACHING, /* it will be inside within a scan of ours and one of the member's */
    ZONE_INSIDE,
};

/* What we know of whether a member has a track. */
enum holding {
    HOLDING_LACKS,
    HOLDING_UNKNOWN,
    HOLDING_IN_DOUBT, /* our data has ended, but the member has not shown that it has it */
    HOLDING_CONFIRMED,
};

enum handover_outcome {
    HANDOVER_TAKEN,
    HANDOVER_REFUSED,
    HANDOVER_EXPIRED,
    HANDOVER_UNCONFIRMED,
    HANDOVER_OUTCOMES
};

/* All offers of a track in one stay in a member's map. */
struct handover {
    bool is_open;
    bool was_expected; /* when the last offer was cancelled, the member ought to have wanted it */
    bool has_had[HANDOVER_OUTCOMES];
};

/* One flow of unasked track data. */
struct offer {
    struct monotonic until, ended_at;
    struct timer repeat; /* of its last record */
    unsigned repeats_left;
    bool has_gone_out, is_queued, has_expired;
    double pace_mark; /* after its first record */
    TAILQ_ENTRY(share) in_queue;
};

/* The next question to a member whether it has a track. */
struct check {
    struct monotonic due;
    double interval_scans;
    bool is_asked;
    bool has_had_no_reply; /* to its list */
    /* By request: */
    unsigned requests;
    struct monotonic requested_at; /* link clock */
    bool has_had_namesake;         /* the member has answered with another aircraft */
};

/* What goes on with one node about one of our tracks. Times are on the air clock. */
struct share {
    struct node *node;
    struct track *track;
    bool open[FLOW_KINDS];
    struct monotonic opened[FLOW_KINDS];
    struct drn our_drn, their_drn; /* of the last record each way */

    enum zone zone;
    enum holding holding;
    bool has_namesake; /* the member tracks another aircraft with this address */
    struct handover handover;
    struct offer offer;
    struct check check;

    bool declined; /* do not ask for support again in this run of misses */
    bool has_data; /* for our request */
    struct monotonic data_at;

    LIST_ENTRY(share) in_track;
    TAILQ_ENTRY(share) in_node;
};

/* I017/230. */
struct all_call_capability {
    bool is_known;
    uint8_t ca;
    bool ii_only;
};

/* The cluster's attachment to a track. */
struct shared_track {
    LIST_HEAD(, share) shares;
    uint16_t drn; /* 0 until one is needed */
    bool handed_in;
    uint16_t handed_in_by;
    struct all_call_capability capability; /* as a node has told it */
};

/* A node's track data. */
struct track_data {
    uint32_t address;
    struct drn drn;
    struct time_of_day time; /* by the node's clock */
    struct estimate estimate;
    bool measured;
    bool has_mode_3a;
    uint16_t mode_3a;
    struct all_call_capability capability;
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
    uint64_t handovers[HANDOVER_OUTCOMES]; /* that we have offered */
    uint64_t handovers_taken, searches_failed;
    uint64_t map_warnings;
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
    struct timer own_code; /* runs while we keep to our own code, whatever the state's is */
    struct coverage *empty_map;
    bool commanded; /* since this agreement, by this commander */
    uint8_t command;
    struct control control;

    size_t flows[FLOW_KINDS];
    size_t roll_calls;   /* that searches have for this pass */
    size_t search_flows; /* searches for which data is coming */
    struct address_table searches, stops;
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

/*
 * Whether track data may flow to and from this node. That goes on during the wait for a new
 * agreement, since the shared code does too.
 */
static inline bool node_takes_part(const struct node *node)
{
    const struct standing *standing = &node->cluster->standing;
    return (standing->members | standing->controllers) & node->bit;
}

static inline bool node_is_member(const struct node *node)
{
    return node_takes_part(node) && !node->is_controller;
}

/* ---- nodes.c: the configured nodes, and sets of them ---- */

/* Brings the nodes in line with the settings. False if memory was lacking for one. */
bool nodes_configure(struct cluster *cluster);
void nodes_destroy(struct cluster *cluster);

/* 0 for an id that is not configured. */
uint64_t node_bit(const struct cluster *cluster, uint16_t id);

/* The ids of a set, ascending. Returns how many. */
size_t node_ids(const struct cluster *cluster, uint64_t set, uint16_t ids[CLUSTER_MAX_NODES]);

/* Fills in source and destination, and sends. Returns the octets. */
size_t node_send(struct node *node, struct cat017_message *message);

/* Whether the link can take more than what must be sent. */
bool node_has_room(const struct node *node);

/* Sends a request, cancellation, stop or acknowledgement. */
void node_send_address(struct node *node, enum cat017_type type, uint32_t address, struct drn drn);

/* Sends a move or its acknowledgement. */
void node_send_state(struct node *node, enum cat017_type type, uint8_t state);

/* A line that names the node. Only the second is never held back, and is kept as its last error. */
PRINTF_LIKE(3) void node_log(struct node *node, enum severity severity, const char *format, ...);
PRINTF_LIKE(2) void node_warn(struct node *node, const char *format, ...);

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

/* This station's code and maps, and a node's map, in a state. Only members change theirs. */
struct operating_state state_operating(const struct cluster *cluster, unsigned number);
const struct coverage *state_node_map(const struct node *node, unsigned number);

/* ---- modes.c: agreement, mode and state ---- */

/* Call this when anything that they depend on may have changed. */
void modes_review(struct cluster *cluster, const char *cause);

/* Lockouts that nobody will hand over may hide aircraft. Call modes_review() afterwards. */
void modes_use_own_code(struct cluster *cluster);

/* The node is about to leave the config. */
void modes_forget(struct node *node);

void modes_receive_move(struct node *node, uint8_t state);

/* ---- controller.c: this node as the controller ---- */

/* Chooses the state for the agreed members, commands it, and returns it. */
uint8_t controller_command(struct cluster *cluster, uint64_t members);

/* Sends no more moves, and forgets a refusal. */
void controller_stand_down(struct cluster *cluster);

void controller_receive_ack(struct node *node, uint8_t state);

/* ---- map_copy.c: our copy of a member's map ---- */

/* Returns whether it is another map than before. */
bool map_copy_replace(struct map_copy *copy, const struct coverage *coverage);

enum zone map_copy_zone(const struct node *node, const struct track *track);

/* Whether the member could be tracking the aircraft there; and whether it ought to want it now. */
bool map_copy_explains(const struct node *node, const struct track *track);
bool map_copy_expects(const struct node *node, const struct track *track);

/* The member has refused an aircraft that it ought to want; and has measured one there. */
void map_copy_note_refusal(struct node *node, const struct track *track);
void map_copy_note_measurement(struct node *node, const struct estimate *estimate);

/* ---- holding.c: whether a member has a track ---- */

bool holding_is_checked_by_request(const struct share *share);
void holding_check_now(struct share *share);

/* The member has sent its own data of the aircraft. */
void holding_shown(struct share *share);

/* A check has said that it has the track; that it has not; or has gone unanswered. */
void holding_confirmed(struct share *share);
void holding_denied(struct share *share);
void holding_unanswered(struct share *share);

/* The member has missed the aircraft, or it has crossed an edge. */
void holding_shaken(struct share *share);

/* The member has ended our data, by a cancellation or a stop. */
void holding_data_ended(struct share *share, enum acquisition_end end);

void holding_offer_expired(struct share *share);
void holding_zone_changed(struct share *share, enum zone last);

/* ---- change_over.c: asking a member which tracks it has ---- */

/* Begins with all tracks in its map, and goes on until it is stopped. */
void change_over_start(struct node *node);
void change_over_stop(struct node *node);

/* Sends the checks that are due without waiting for the next scan. */
void change_over_hasten(struct node *node);

/* Asks about this track at once, if it can, so that the reply shows what the link has delivered. */
void change_over_sound_link(struct share *share);

void change_over_receive_list(struct node *node, const struct cat017_message *segment);
void change_over_receive_reply(struct node *node, const struct cat017_message *reply);

/* ---- shares.c: tracks and nodes, tied together ---- */

/* Zeroed memory; or NULL, which is counted as a refusal. */
void *cluster_allocate(struct cluster *cluster, size_t size);

/* Both make what is missing, and return NULL without memory. */
struct shared_track *shared_track_get(struct cluster *cluster, struct track *track);
struct share *share_get(struct node *node, struct track *track);

struct share *share_find(const struct node *node, const struct track *track);

/* Calls `visit` for the node's share of each track with this address that has one. */
void shares_visit_address(const struct node *node, uint32_t address,
                          void (*visit)(struct share *share));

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

/* And whether we know how it moves. */
bool track_is_fit_to_send(const struct cluster *cluster, const struct track *track);

/* Returns the octets. */
size_t track_data_send(struct share *share);
void track_data_receive(struct node *node, const struct cat017_message *message);

/* The data is of this track. The first also takes it that the node has the aircraft. */
void track_data_learn(struct node *node, struct track *track, const struct track_data *data);
void track_data_keep_capability(struct cluster *cluster, struct track *track,
                                const struct track_data *data);

/* Tells a node that we do not want this data, unless it is a controller. */
void track_data_cancel(struct node *node, uint32_t address, struct drn drn);

/* Of our tracks with this address, the nearest that could be this aircraft; or NULL. */
struct track *track_matching(const struct core *core, const struct track_data *data);

/* Whether data that matches a track by its place may be of a second aircraft close to it. */
enum fit {
    FIT_GOOD,
    FIT_DOUBTFUL,       /* it has a DRN, or is not very close */
    FIT_OTHER_IDENTITY, /* it has another code, or is at another level */
};

enum fit track_data_fit(const struct track *track, const struct track_data *data);

/* ---- flows.c: what each update, cancellation and stop does to the flows ---- */

void flows_track_updated(struct cluster *cluster, struct track *track);
void flows_track_ended(struct track *track);
void flows_receive_cancel(struct node *node, uint32_t address, struct drn drn);
void flows_receive_stop(struct node *node, uint32_t address);

/* Ends every flow with a node by a stop or a cancellation. */
void flows_take_leave(struct node *node);

/* The same without a word. */
void flows_drop_node(struct node *node);

/* ---- acquisition.c: handing our tracks to members ---- */

/* Opens and ends offers as the track moves against the members' maps. It sends nothing. */
void acquisition_follow(struct cluster *cluster, struct track *track);
void acquisition_enter_zone(struct share *share, enum zone zone);

/* Opens an offer, if one is due, and sends its first record without waiting for an update. */
void acquisition_offer_now(struct share *share);

/* Sends a record of an open offer as soon as the link has room; and all that has waited for it. */
void acquisition_send(struct share *share);
void acquisition_resume(struct node *node);

/* Each does nothing without an open offer. Only the first counts it. */
void acquisition_end(struct share *share, enum acquisition_end end);
void acquisition_close(struct share *share);

/* ---- support.c: data for tracks that are missed ---- */

/* How long measured data keeps a track, or a roll-call, alive. */
double support_hold_s(const struct cluster *cluster);

/* Asks on a miss, and cancels on a detection or outside our map. */
void support_follow(struct cluster *cluster, struct track *track);

/* Cancels our request. False if none was open. */
bool support_cancel(struct share *share);

void support_receive_request(struct node *node, uint32_t address);
void support_receive_data(struct node *node, struct track *track, const struct track_data *data);

/* ---- search.c: finding the aircraft that nodes tell us of ---- */

/* The data matches no track of ours. This cancels it unless the aircraft is about to be ours. */
void search_for_new(struct node *node, const struct track_data *data);

/* It matches a track that we have missed; and one that we have not. */
void search_for_missed(struct node *node, const struct track_data *data, bool wants_more);
void search_beside(struct node *node, const struct track *track, const struct track_data *data);

/* Our track has ended, and the member may hold the aircraft locked out. */
void search_for_lost(const struct share *share);

/* Whether we lack the aircraft that the node knows by this address. */
bool search_lacks_address(const struct node *node, uint32_t address);

void search_end(struct node *node, uint32_t address, struct drn drn);

/* Ends the searches that this detection answers. */
void searches_answered(struct cluster *cluster, struct track *track);

/* No more data will come, so these searches last only as long as the node's lockouts. */
void searches_stop_address(struct node *node, uint32_t address);

/* The node has left. Its searches go on, since its lockouts do, and it may soon be back. */
void searches_end_flows(struct node *node);

/* End the node's searches: without a word, and with a cancellation of its data. */
void searches_drop(struct node *node);
void searches_take_leave(struct node *node);

/* Those for which data is coming. */
void searches_visit(const struct cluster *cluster, request_visitor *visit, void *context);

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
