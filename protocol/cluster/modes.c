/*
 * Agreement, mode and state.
 *
 * modes_review() is the state machine: it takes what the lists add up to, and works out where this
 * node should stand. enter() is the one place that puts that in force and logs it.
 */
#include "protocol/cluster/internal.h"

#include <stdio.h>

/* One scan finds the aircraft, and the second those whose reply was lost. */
#define OWN_CODE_SCANS 2

static void log_change(struct cluster *cluster, const struct standing *next, const char *cause)
{
    const struct standing *last = &cluster->standing;
    bool moved = next->mode != last->mode || next->state != last->state;
    if (!moved && next->members == last->members && next->commander == last->commander)
        return;

    int stations = __builtin_popcountll(next->members);
    core_log(cluster->core, SEVERITY_NOTICE, "cluster",
             "%s, state %u -> %s, state %u, %d station%s: %s", cluster_mode_name(last->mode),
             last->state, cluster_mode_name(next->mode), next->state, stations,
             stations == 1 ? "" : "s", cause);
    if (!moved)
        return;
    cluster->since = cluster->core->link_clock.now;
    snprintf(cluster->cause, sizeof cluster->cause, "%s", cause);
    cluster->counters.state_changes++;
}

static void update_peer(struct node *node, const char *cause)
{
    const struct standing *standing = &node->cluster->standing;
    bool belongs = (standing->members | standing->controllers) & node->bit;

    if (!timer_running(&node->silence))
        return;
    if (!belongs)
        peer_set_state(node->cluster->core, &node->peer, "heard", false, cause);
    else if (node->cluster->agreed)
        peer_set_state(node->cluster->core, &node->peer, "agreed", true, cause);
}

/* A new map can bring a member other aircraft, just as a new agreement can. */
static void update_node(struct node *node, bool is_new_agreement)
{
    struct cluster *cluster = node->cluster;
    bool has_new_map = map_copy_replace(&node->map, state_node_map(node, cluster->standing.state));

    if (node_is_member(node) && !cluster_is_controller(cluster) &&
        (is_new_agreement || has_new_map))
        change_over_start(node);
}

static bool codes_equal(struct interrogator_code a, struct interrogator_code b)
{
    return a.si == b.si && a.number == b.number;
}

static void own_code_ended(struct timer *timer)
{
    struct cluster *cluster = CONTAINER_OF(timer, struct cluster, own_code);
    struct interrogator_code before = cluster->core->state.code;

    modes_review(cluster, "its time on its own code is over");

    struct interrogator_code code = cluster->core->state.code;
    if (!codes_equal(before, code))
        core_log(cluster->core, SEVERITY_INFO, "cluster",
                 "own code -> %s %u of state %u: %d scans have found the aircraft",
                 code.si ? "SI" : "II", code.number, cluster->standing.state, OWN_CODE_SCANS);
}

/* No neighbour uses our own code, so every aircraft answers its all-calls. */
void modes_use_own_code(struct cluster *cluster)
{
    if (beam_can(cluster->core, SENSOR_JOB_ACQUIRE))
        timer_start(&cluster->own_code, &cluster->core->air_clock, scans_s(cluster, OWN_CODE_SCANS),
                    own_code_ended);
}

/* A lockout on our own code in that time would only blind us after another restart. */
static struct operating_state operating_state(const struct cluster *cluster)
{
    struct operating_state operating = state_operating(cluster, cluster->standing.state);

    operating.in_cluster = cluster->standing.mode != CLUSTER_STAND_ALONE;
    if (timer_running(&cluster->own_code)) {
        operating.code = cluster->core->settings->code;
        operating.maps.lockout = cluster->empty_map;
    }
    return operating;
}

static void enter(struct cluster *cluster, struct standing next, bool is_new_agreement,
                  const char *cause)
{
    const struct standing last = cluster->standing;
    uint64_t leavers = (last.members | last.controllers) & ~(next.members | next.controllers);

    /* The lockouts of a member that has gone outlast it. */
    if ((last.members & leavers) && next.state != 0 &&
        codes_equal(state_operating(cluster, last.state).code,
                    state_operating(cluster, next.state).code))
        modes_use_own_code(cluster);
    log_change(cluster, &next, cause);
    cluster->standing = next;
    for (size_t i = 0; i < cluster->node_count; i++) {
        struct node *node = cluster->nodes[i];
        if (leavers & node->bit)
            flows_drop_node(node);
        update_peer(node, cause);
        update_node(node, is_new_agreement);
    }

    struct operating_state operating = operating_state(cluster);
    core_set_state(cluster->core, &operating);
}

static struct standing stand_alone(const struct cluster *cluster)
{
    return (struct standing){.mode = CLUSTER_STAND_ALONE, .members = cluster->stations & THIS_NODE};
}

static void end_agreement(struct cluster *cluster)
{
    if (!cluster->agreed)
        return;
    cluster->agreed = false;
    cluster->commanded = false;
    controller_stand_down(cluster);
}

static void wait_ended(struct timer *timer)
{
    struct cluster *cluster = CONTAINER_OF(timer, struct cluster, wait);
    const struct node *dissenter = network_view(cluster).dissenter;
    char cause[CAUSE_SIZE];

    snprintf(cause, sizeof cause, "no agreement, as " NODE_FORMAT " lists other stations than ours",
             NODE_PARTS(dissenter->peer.id));
    enter(cluster, stand_alone(cluster), false, cause);
}

/* The timer runs only while the lists are in dispute: each review stops it otherwise. */
static void begin_wait(struct cluster *cluster)
{
    if (!cluster->agreed)
        return;
    end_agreement(cluster);
    timer_start(&cluster->wait, &cluster->core->link_clock,
                periods_s(cluster, cluster->settings->agreement_periods), wait_ended);
}

/* The old mode and state, unless a reload has taken the state away. */
static struct standing held_standing(const struct cluster *cluster)
{
    struct standing standing = cluster->standing;

    if (!state_find(cluster, standing.state))
        standing.state = 0;
    return standing;
}

static struct standing agreed_standing(struct cluster *cluster, const struct network_view *view)
{
    uint16_t controllers[CLUSTER_MAX_NODES];
    struct standing next = {
        .mode = CLUSTER_DISTRIBUTED,
        .state = state_for_members(cluster, view->stations),
        .members = view->stations,
        .controllers = view->controllers,
    };

    if (node_ids(cluster, view->controllers, controllers) > 0) {
        next.mode = CLUSTER_CENTRAL;
        next.commander = controllers[0];
    }
    /* A command outlasts a change of controller, so that the code need not change twice. */
    if (next.mode != cluster->standing.mode ||
        state_obstacle(cluster, cluster->command, next.members))
        cluster->commanded = false;
    if (cluster->commanded)
        next.state = cluster->command;

    if (next.mode == CLUSTER_CENTRAL && next.commander == cluster->core->settings->id)
        next.state = controller_command(cluster, next.members);
    else
        controller_stand_down(cluster);
    return next;
}

static void agree(struct cluster *cluster, const struct network_view *view, const char *cause)
{
    bool is_new = !cluster->agreed || view->stations != cluster->standing.members;

    if (is_new) {
        end_agreement(cluster);
        cluster->agreed = true;
        cluster->counters.agreements++;
    }
    enter(cluster, agreed_standing(cluster, view), is_new, cause);
}

void modes_review(struct cluster *cluster, const char *cause)
{
    struct network_view view = network_view(cluster);

    switch (view.accord) {
    case ACCORD_ALONE:
        timer_stop(&cluster->wait);
        end_agreement(cluster);
        enter(cluster, stand_alone(cluster), false, cause);
        break;
    case ACCORD_DISPUTED:
        begin_wait(cluster);
        enter(cluster, held_standing(cluster), false, cause);
        break;
    case ACCORD_AGREED:
        timer_stop(&cluster->wait);
        agree(cluster, &view, cause);
        break;
    }
}

void modes_forget(struct node *node)
{
    struct cluster *cluster = node->cluster;

    if (node_is_member(node))
        begin_wait(cluster);
    cluster->standing.members &= ~node->bit;
    cluster->standing.controllers &= ~node->bit;
}

void modes_receive_move(struct node *node, uint8_t state)
{
    struct cluster *cluster = node->cluster;

    if (!cluster->agreed || !node_takes_part(node) || !node->is_controller ||
        node->peer.id != cluster->standing.commander) {
        node_refuse(node, CAT017_MOVE);
        return;
    }

    const char *obstacle = state_obstacle(cluster, state, cluster->standing.members);
    if (obstacle) {
        cluster->counters.refusals[REFUSAL_MOVE]++;
        peer_fault(cluster->core, &node->peer, "move refused: state %u %s", state, obstacle);
    } else if (!cluster->commanded || state != cluster->command) {
        char cause[CAUSE_SIZE];

        snprintf(cause, sizeof cause, "commanded by " NODE_FORMAT, NODE_PARTS(node->peer.id));
        cluster->commanded = true;
        cluster->command = state;
        modes_review(cluster, cause);
    }
    node_send_state(node, CAT017_MOVE_ACK, cluster->standing.state);
}
