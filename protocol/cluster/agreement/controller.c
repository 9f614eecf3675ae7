#include "protocol/cluster/agreement/controller.h"

#include "protocol/cluster/agreement/states.h"

#include <stdio.h>

static void send_move(struct timer *timer)
{
    struct move *move = CONTAINER_OF(timer, struct move, timer);
    struct node *node = move->node;
    struct clock *clock = &node->local->core->link_clock;
    double period_s = periods_s(node->local, 1);

    move->acknowledged = false;
    move->answer_due = monotonic_after(clock->now, period_s);
    timer_start(timer, clock, period_s, send_move);
    node_send_state(node, CAT017_MOVE, move->state);
}

/* An operator's choice gives way while it cannot be had, and comes back when it can. */
static uint8_t choose_state(struct controller *controller, uint64_t members)
{
    const struct local_node *local = controller->local;
    if (controller->refused)
        return 0;

    const char *obstacle =
        controller->held ? state_obstacle(local, controller->held_state, members) : NULL;
    controller->alarm[0] = '\0';
    if (obstacle)
        snprintf(controller->alarm, sizeof controller->alarm, "the held state %u %s",
                 controller->held_state, obstacle);
    return controller->held && !obstacle ? controller->held_state
                                         : state_for_members(local, members);
}

uint8_t controller_command(struct controller *controller, uint64_t members)
{
    const struct local_node *local = controller->local;
    uint8_t state = choose_state(controller, members);
    if (controller->commanding && state == controller->command)
        return state;

    controller->commanding = true;
    controller->command = state;
    for (size_t i = 0; i < local->node_count; i++) {
        struct node *node = local->nodes[i];
        struct move *move = &controller->moves[node->slot];
        if (!(members & node->bit))
            continue;
        move->node = node;
        move->state = state;
        move->stale_until = move->answer_due;
        send_move(&move->timer);
    }
    return state;
}

void controller_stand_down(struct controller *controller)
{
    controller->commanding = false;
    controller->refused = false;
    controller->alarm[0] = '\0';
    for (size_t slot = 0; slot < CLUSTER_MAX_NODES; slot++)
        timer_stop(&controller->moves[slot].timer);
}

void controller_forget(struct controller *controller, const struct node *node)
{
    timer_stop(&controller->moves[node->slot].timer);
    controller->moves[node->slot] = (struct move){0};
}

static bool take_refusal(struct controller *controller, struct node *node)
{
    struct local_node *local = node->local;

    local->counters.refusals[REFUSAL_MOVE]++;
    peer_fault(local->core, &node->peer, "it refused the move to state %u", controller->command);
    if (controller->refused)
        return false;
    controller->refused = true;
    snprintf(controller->alarm, sizeof controller->alarm,
             NODE_FORMAT " refused state %u; compare the tables of states",
             NODE_PARTS(node->peer.id), controller->command);
    return true;
}

bool controller_receive_ack(struct controller *controller, struct node *node, uint8_t state)
{
    struct local_node *local = node->local;
    struct clock *clock = &local->core->link_clock;
    struct move *move = &controller->moves[node->slot];

    if (!timer_running(&move->timer)) {
        node_refuse(node, CAT017_MOVE_ACK);
        return false;
    }
    /* An answer does not name its move, and may be late. A true refusal will come again. */
    if (move->acknowledged)
        return false;
    if (state != move->state)
        return clock_since(clock, move->stale_until) >= 0 && take_refusal(controller, node);
    move->acknowledged = true;
    timer_start(&move->timer, clock, periods_s(local, local->settings->move_repeat_periods),
                send_move);
    return false;
}
