#include "protocol/cluster/agreement/agreement.h"

#include "protocol/cluster/agreement/states.h"
#include "protocol/geo/coverage.h"

#include <stdio.h>

/* One scan finds the aircraft, and the second those whose reply was lost. */
#define OWN_CODE_SCANS 2

static void log_change(struct agreement *agreement, const struct membership *next,
                       const char *cause)
{
    const struct membership *last = &agreement->in_force;
    bool moved = next->mode != last->mode || next->state != last->state;
    if (!moved && next->members == last->members && next->commander == last->commander)
        return;

    int stations = __builtin_popcountll(next->members);
    core_log(agreement->local->core, SEVERITY_NOTICE, "cluster",
             "%s, state %u -> %s, state %u, %d station%s: %s", cluster_mode_name(last->mode),
             last->state, cluster_mode_name(next->mode), next->state, stations,
             stations == 1 ? "" : "s", cause);
    if (!moved)
        return;
    agreement->since = agreement->local->core->link_clock.now;
    snprintf(agreement->cause, sizeof agreement->cause, "%s", cause);
    agreement->local->counters.state_changes++;
}

static void review(struct agreement *agreement, const char *cause);

static void update_peer(const struct agreement *agreement, struct node *node, const char *cause)
{
    if (!network_hears(&agreement->network, node))
        return;
    if (!node_takes_part(node))
        peer_set_state(agreement->local->core, &node->peer, "heard", false, cause);
    else if (agreement->agreed)
        peer_set_state(agreement->local->core, &node->peer, "agreed", true, cause);
}

static bool codes_equal(struct interrogator_code a, struct interrogator_code b)
{
    return a.si == b.si && a.number == b.number;
}

static void own_code_ended(struct timer *timer)
{
    struct agreement *agreement = CONTAINER_OF(timer, struct agreement, own_code);
    struct interrogator_code before = agreement->local->core->state.code;

    review(agreement, "its time on its own code is over");

    struct interrogator_code code = agreement->local->core->state.code;
    if (!codes_equal(before, code))
        core_log(agreement->local->core, SEVERITY_INFO, "cluster",
                 "own code -> %s %u of state %u: %d scans have found the aircraft",
                 code.si ? "SI" : "II", code.number, agreement->in_force.state, OWN_CODE_SCANS);
}

/* No neighbour uses our own code, so every aircraft answers its all-calls. */
static void use_own_code(struct agreement *agreement)
{
    if (beam_can(agreement->local->core, SENSOR_JOB_ACQUIRE))
        timer_start(&agreement->own_code, &agreement->local->core->air_clock,
                    scans_s(agreement->local, OWN_CODE_SCANS), own_code_ended);
}

/* A lockout on our own code in that time would only blind us after another restart. */
static struct operating_state operating_state(const struct agreement *agreement)
{
    struct operating_state operating = state_operating(agreement->local, agreement->in_force.state);

    operating.in_cluster = agreement->in_force.mode != CLUSTER_STAND_ALONE;
    if (timer_running(&agreement->own_code)) {
        operating.code = agreement->local->core->settings->code;
        operating.maps.lockout = agreement->empty_map;
    }
    return operating;
}

static void enter(struct agreement *agreement, struct membership next, bool is_new_agreement,
                  const char *cause)
{
    const struct membership last = agreement->in_force;
    uint64_t leavers = (last.members | last.controllers) & ~(next.members | next.controllers);

    /* The lockouts of a member that has gone outlast it. */
    if ((last.members & leavers) && next.state != 0 &&
        codes_equal(state_operating(agreement->local, last.state).code,
                    state_operating(agreement->local, next.state).code))
        use_own_code(agreement);
    log_change(agreement, &next, cause);
    agreement->in_force = next;
    agreement->local->taking_part = next.members | next.controllers;
    for (size_t i = 0; i < agreement->local->node_count; i++) {
        struct node *node = agreement->local->nodes[i];
        if (leavers & node->bit)
            agreement->handlers->left(node);
        update_peer(agreement, node, cause);
        agreement->handlers->reviewed(node, state_node_map(node, next.state), is_new_agreement);
    }

    struct operating_state operating = operating_state(agreement);
    core_set_state(agreement->local->core, &operating);
}

static struct membership stand_alone(const struct agreement *agreement)
{
    return (struct membership){.mode = CLUSTER_STAND_ALONE,
                               .members = agreement->local->stations & THIS_NODE};
}

static void end_agreement(struct agreement *agreement)
{
    if (!agreement->agreed)
        return;
    agreement->agreed = false;
    agreement->commanded = false;
    controller_stand_down(&agreement->controller);
}

static void wait_ended(struct timer *timer)
{
    struct agreement *agreement = CONTAINER_OF(timer, struct agreement, wait);
    const struct node *disagreeing = network_view(&agreement->network).disagreeing;
    char cause[CAUSE_SIZE];

    snprintf(cause, sizeof cause, "no agreement, as " NODE_FORMAT " lists other stations than ours",
             NODE_PARTS(disagreeing->peer.id));
    enter(agreement, stand_alone(agreement), false, cause);
}

/* The timer runs only while the lists are in dispute: each review stops it otherwise. */
static void begin_wait(struct agreement *agreement)
{
    if (!agreement->agreed)
        return;
    end_agreement(agreement);
    timer_start(&agreement->wait, &agreement->local->core->link_clock,
                periods_s(agreement->local, agreement->local->settings->agreement_periods),
                wait_ended);
}

/* The old mode and state, unless a reload has taken the state away. */
static struct membership held_membership(const struct agreement *agreement)
{
    struct membership held = agreement->in_force;

    if (!state_find(agreement->local, held.state))
        held.state = 0;
    return held;
}

static struct membership agreed_membership(struct agreement *agreement,
                                           const struct network_view *view)
{
    uint16_t controllers[CLUSTER_MAX_NODES];
    struct membership next = {
        .mode = CLUSTER_DISTRIBUTED,
        .state = state_for_members(agreement->local, view->stations),
        .members = view->stations,
        .controllers = view->controllers,
    };

    if (node_ids(agreement->local, view->controllers, controllers) > 0) {
        next.mode = CLUSTER_CENTRAL;
        next.commander = controllers[0];
    }
    /* A command outlasts a change of controller, so that the code need not change twice. */
    if (next.mode != agreement->in_force.mode ||
        state_obstacle(agreement->local, agreement->command, next.members))
        agreement->commanded = false;
    if (agreement->commanded)
        next.state = agreement->command;

    if (next.mode == CLUSTER_CENTRAL && next.commander == agreement->local->core->settings->id)
        next.state = controller_command(&agreement->controller, next.members);
    else
        controller_stand_down(&agreement->controller);
    return next;
}

static void agree(struct agreement *agreement, const struct network_view *view, const char *cause)
{
    bool is_new = !agreement->agreed || view->stations != agreement->in_force.members;

    if (is_new) {
        end_agreement(agreement);
        agreement->agreed = true;
        agreement->local->counters.agreements++;
    }
    enter(agreement, agreed_membership(agreement, view), is_new, cause);
}

static void review(struct agreement *agreement, const char *cause)
{
    struct network_view view = network_view(&agreement->network);

    switch (view.result) {
    case NETWORK_ALONE:
        timer_stop(&agreement->wait);
        end_agreement(agreement);
        enter(agreement, stand_alone(agreement), false, cause);
        break;
    case NETWORK_DISPUTED:
        begin_wait(agreement);
        enter(agreement, held_membership(agreement), false, cause);
        break;
    case NETWORK_AGREED:
        timer_stop(&agreement->wait);
        agree(agreement, &view, cause);
        break;
    }
}

static void network_changed(struct network *network, const char *cause)
{
    review(CONTAINER_OF(network, struct agreement, network), cause);
}

bool agreement_init(struct agreement *agreement, struct local_node *local,
                    const struct agreement_handlers *handlers)
{
    agreement->local = agreement->network.local = agreement->controller.local = local;
    agreement->handlers = handlers;
    agreement->network.changed = network_changed;
    agreement->in_force = stand_alone(agreement);
    agreement->since = local->core->link_clock.now;
    snprintf(agreement->cause, sizeof agreement->cause, "this node has started");
    agreement->empty_map = coverage_from_radius(local->core->settings->site, 0);
    return agreement->empty_map;
}

void agreement_destroy(struct agreement *agreement)
{
    network_destroy(&agreement->network);
    timer_stop(&agreement->wait);
    timer_stop(&agreement->own_code);
    coverage_free(agreement->empty_map);
}

void agreement_join(struct agreement *agreement, const char *cause)
{
    use_own_code(agreement);
    network_join(&agreement->network, cause);
}

void agreement_reconfigure(struct agreement *agreement, double previous_period_s)
{
    /* The reload may be what puts a refusal right. */
    agreement->controller.refused = false;
    network_reconfigure(&agreement->network, previous_period_s);
}

void agreement_forget(struct agreement *agreement, const struct node *node)
{
    if (node_is_member(node))
        begin_wait(agreement);
    agreement->in_force.members &= ~node->bit;
    agreement->in_force.controllers &= ~node->bit;
    agreement->local->taking_part &= ~node->bit;
    network_forget(&agreement->network, node);
    controller_forget(&agreement->controller, node);
}

void agreement_receive_move(struct agreement *agreement, struct node *node, uint8_t state)
{
    if (!agreement->agreed || !node_takes_part(node) || !node->is_controller ||
        node->peer.id != agreement->in_force.commander) {
        node_refuse(node, CAT017_MOVE);
        return;
    }

    const char *obstacle = state_obstacle(agreement->local, state, agreement->in_force.members);
    if (obstacle) {
        agreement->local->counters.refusals[REFUSAL_MOVE]++;
        peer_fault(agreement->local->core, &node->peer, "move refused: state %u %s", state,
                   obstacle);
    } else if (!agreement->commanded || state != agreement->command) {
        char cause[CAUSE_SIZE];

        snprintf(cause, sizeof cause, "commanded by " NODE_FORMAT, NODE_PARTS(node->peer.id));
        agreement->commanded = true;
        agreement->command = state;
        review(agreement, cause);
    }
    node_send_state(node, CAT017_MOVE_ACK, agreement->in_force.state);
}

/* ---- On a controller ---- */

void agreement_receive_ack(struct agreement *agreement, struct node *node, uint8_t state)
{
    if (controller_receive_ack(&agreement->controller, node, state))
        review(agreement, agreement->controller.alarm);
}

static void take_choice(struct agreement *agreement, bool held, uint8_t state)
{
    agreement->controller.held = held;
    agreement->controller.held_state = state;
    agreement->controller.refused = false;
    review(agreement, held ? "held by the operator" : "released by the operator");
}

const char *agreement_hold_state(struct agreement *agreement, unsigned state)
{
    /* Without an agreement, the choice is kept for the next one. */
    uint64_t stations =
        agreement->agreed ? agreement->in_force.members : agreement->local->stations;
    const char *obstacle = state_obstacle(agreement->local, state, stations);

    if (obstacle) {
        snprintf(agreement->reason, sizeof agreement->reason, "state %u %s", state, obstacle);
        return agreement->reason;
    }
    if (agreement->agreed && agreement->in_force.mode == CLUSTER_CENTRAL &&
        !agreement->controller.commanding) {
        snprintf(agreement->reason, sizeof agreement->reason, NODE_FORMAT " commands the cluster",
                 NODE_PARTS(agreement->in_force.commander));
        return agreement->reason;
    }
    take_choice(agreement, true, state);
    return NULL;
}

void agreement_release_state(struct agreement *agreement)
{
    take_choice(agreement, false, 0);
}
