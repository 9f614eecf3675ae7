/* This node as the cluster's controller: it chooses a state, and moves each member to it. */
#include "protocol/cluster/internal.h"

#include <stdio.h>

static void send_move(struct timer *timer)
{
    struct node *node = CONTAINER_OF(timer, struct node, move.timer);
    struct clock *clock = &node->cluster->core->link_clock;
    double period_s = periods_s(node->cluster, 1);

    node->move.acknowledged = false;
    node->move.answer_due = monotonic_after(clock->now, period_s);
    timer_start(timer, clock, period_s, send_move);
    node_send_state(node, CAT017_MOVE, node->cluster->control.command);
}

/* An operator's choice gives way while it cannot be had, and comes back when it can. */
static uint8_t choose_state(struct cluster *cluster, uint64_t members)
{
    struct control *control = &cluster->control;
    if (control->refused)
        return 0;

    const char *obstacle =
        control->held ? state_obstacle(cluster, control->held_state, members) : NULL;
    control->alarm[0] = '\0';
    if (obstacle)
        snprintf(control->alarm, sizeof control->alarm, "the held state %u %s", control->held_state,
                 obstacle);
    return control->held && !obstacle ? control->held_state : state_for_members(cluster, members);
}

uint8_t controller_command(struct cluster *cluster, uint64_t members)
{
    struct control *control = &cluster->control;
    uint8_t state = choose_state(cluster, members);
    if (control->commanding && state == control->command)
        return state;

    control->commanding = true;
    control->command = state;
    for (size_t i = 0; i < cluster->node_count; i++) {
        struct node *node = cluster->nodes[i];
        if (!(members & node->bit))
            continue;
        node->move.stale_until = node->move.answer_due;
        send_move(&node->move.timer);
    }
    return state;
}

void controller_stand_down(struct cluster *cluster)
{
    cluster->control.commanding = false;
    cluster->control.refused = false;
    cluster->control.alarm[0] = '\0';
    for (size_t i = 0; i < cluster->node_count; i++)
        timer_stop(&cluster->nodes[i]->move.timer);
}

static void take_refusal(struct node *node)
{
    struct cluster *cluster = node->cluster;
    struct control *control = &cluster->control;

    cluster->counters.refusals[REFUSAL_MOVE]++;
    peer_fault(cluster->core, &node->peer, "it refused the move to state %u", control->command);
    if (control->refused)
        return;
    control->refused = true;
    snprintf(control->alarm, sizeof control->alarm,
             NODE_FORMAT " refused state %u; compare the tables of states",
             NODE_PARTS(node->peer.id), control->command);
    modes_review(cluster, control->alarm);
}

void controller_receive_ack(struct node *node, uint8_t state)
{
    struct cluster *cluster = node->cluster;
    struct clock *clock = &cluster->core->link_clock;

    if (!timer_running(&node->move.timer)) {
        node_refuse(node, CAT017_MOVE_ACK);
        return;
    }
    /* An answer does not name its move, and may be late. A true refusal will come again. */
    if (node->move.acknowledged)
        return;
    if (state == cluster->control.command) {
        node->move.acknowledged = true;
        timer_start(&node->move.timer, clock,
                    periods_s(cluster, cluster->settings->move_repeat_periods), send_move);
    } else if (clock_since(clock, node->move.stale_until) >= 0) {
        take_refusal(node);
    }
}

static const char not_a_controller[] = "this node is not a cluster controller";

static void take_choice(struct cluster *cluster, bool held, uint8_t state)
{
    cluster->control.held = held;
    cluster->control.held_state = state;
    cluster->control.refused = false;
    modes_review(cluster, held ? "held by the operator" : "released by the operator");
}

const char *cluster_hold_state(struct cluster *cluster, unsigned state)
{
    if (!cluster || !cluster_is_controller(cluster))
        return not_a_controller;

    /* Without an agreement, the choice is kept for the next one. */
    struct control *control = &cluster->control;
    uint64_t stations = cluster->agreed ? cluster->standing.members : cluster->stations;
    const char *obstacle = state_obstacle(cluster, state, stations);

    if (obstacle) {
        snprintf(control->reason, sizeof control->reason, "state %u %s", state, obstacle);
        return control->reason;
    }
    if (cluster->agreed && cluster->standing.mode == CLUSTER_CENTRAL && !control->commanding) {
        snprintf(control->reason, sizeof control->reason, NODE_FORMAT " commands the cluster",
                 NODE_PARTS(cluster->standing.commander));
        return control->reason;
    }
    take_choice(cluster, true, state);
    return NULL;
}

const char *cluster_choose_state(struct cluster *cluster)
{
    if (!cluster || !cluster_is_controller(cluster))
        return not_a_controller;
    take_choice(cluster, false, 0);
    return NULL;
}
