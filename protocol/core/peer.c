#include "protocol/core/peer.h"

#include "codec/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    FREE_CHANGES = 20 /* of a peer's state at once, and one more each second */
};

static const char *const drop_names[DROP_REASON_COUNT] = {
    [DROP_MALFORMED] = "malformed",
    [DROP_WRONG_CATEGORY] = "wrong_category",
    [DROP_UNKNOWN_PEER] = "unknown_peer",
    [DROP_WRONG_HOST] = "wrong_host",
    [DROP_WRONG_DESTINATION] = "wrong_destination",
    [DROP_INVALID] = "invalid",
    [DROP_UNEXPECTED] = "unexpected",
    [DROP_LIMIT] = "limit",
};

static size_t bucket_of(uint16_t id)
{
    return (id ^ id >> 8) % PEER_BUCKETS;
}

void peer_table_init(struct peer_table *table)
{
    *table = (struct peer_table){0};
    TAILQ_INIT(&table->all);
}

void peer_register(struct core *core, struct peer *peer, enum protocol protocol, uint16_t id,
                   const char *role, const char *state)
{
    *peer = (struct peer){
        .protocol = protocol,
        .id = id,
        .role = role,
        .state = state,
        .since = core->link_clock.now,
    };
    TAILQ_INSERT_TAIL(&core->peers->all, peer, in_all);
    LIST_INSERT_HEAD(&core->peers->buckets[bucket_of(id)], peer, in_bucket);
}

void peer_unregister(struct core *core, struct peer *peer)
{
    TAILQ_REMOVE(&core->peers->all, peer, in_all);
    LIST_REMOVE(peer, in_bucket);
}

struct peer *peer_find(const struct core *core, enum protocol protocol, uint16_t id)
{
    struct peer *peer;

    LIST_FOREACH(peer, &core->peers->buckets[bucket_of(id)], in_bucket)
        if (peer->id == id && peer->protocol == protocol)
            return peer;
    return NULL;
}

static void log_about(struct core *core, const struct peer *peer, struct log_event event)
{
    event.component = protocol_name(peer->protocol);
    event.has_peer = true;
    event.peer = peer->id;
    core->host->log(core->host->context, &event);
}

/* Counts a change of state. True once they have come faster than a healthy peer's would. */
static bool note_change(struct peer *peer, struct monotonic now)
{
    const double recent = peer->recent_changes - monotonic_between(peer->since, now);

    peer->recent_changes = fmin(fmax(recent, 0), FREE_CHANGES) + 1;
    peer->since = now;
    return peer->recent_changes > FREE_CHANGES;
}

void peer_set_state(struct core *core, struct peer *peer, const char *state, bool is_up,
                    const char *cause)
{
    char text[LOG_TEXT_SIZE];
    bool has_fallen = peer->is_up && !is_up;

    peer->is_up = is_up;
    if (strcmp(peer->state, state) == 0)
        return;
    snprintf(text, sizeof text, "%s -> %s: %s", peer->state, state, cause);
    peer->state = state;
    log_about(core, peer,
              (struct log_event){.severity = has_fallen ? SEVERITY_WARNING : SEVERITY_NOTICE,
                                 .is_fault = note_change(peer, core->link_clock.now),
                                 .text = text});
}

VPRINTF_LIKE(3)
static void record_fault(struct core *core, struct peer *peer, const char *format,
                         va_list arguments)
{
    vsnprintf(peer->last_error, sizeof peer->last_error, format, arguments);
    peer->last_error_at = core->link_clock.now;
    log_about(core, peer,
              (struct log_event){
                  .severity = SEVERITY_WARNING, .is_fault = true, .text = peer->last_error});
}

void peer_fault(struct core *core, struct peer *peer, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    record_fault(core, peer, format, arguments);
    va_end(arguments);
}

void peer_drop(struct core *core, struct peer *peer, enum drop_reason reason, const char *format,
               ...)
{
    va_list arguments;

    core->peers->drops[reason]++;
    peer->dropped++;
    va_start(arguments, format);
    record_fault(core, peer, format, arguments);
    va_end(arguments);
}

void drop_without_peer(struct core *core, enum protocol protocol, const struct route *route,
                       enum drop_reason reason, const char *format, ...)
{
    char text[LOG_TEXT_SIZE];
    va_list arguments;

    core->peers->drops[reason]++;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    core->host->log(core->host->context, &(struct log_event){.severity = SEVERITY_WARNING,
                                                             .component = protocol_name(protocol),
                                                             .route = route,
                                                             .is_fault = true,
                                                             .text = text});
}

void peer_send(struct core *core, struct peer *peer, const struct route *route,
               const uint8_t *block, size_t size)
{
    peer->sent++;
    core->host->send(core->host->context, peer->protocol, peer->id, route, block, size);
}

static void sample(struct metric_sink *sink, unsigned category, const char *peer, uint64_t value)
{
    char number[sizeof "4294967295"];
    const struct metric_label labels[] = {{"category", number}, {"peer", peer}};

    snprintf(number, sizeof number, "%u", category);
    sink->sample(sink, (double)value, labels, COUNT_OF(labels));
}

static void sample_peer(struct metric_sink *sink, const struct peer *peer, uint64_t value)
{
    char name[NODE_TEXT_SIZE];

    sample(sink, protocol_category(peer->protocol), text_from_node(peer->id, name), value);
}

void peer_table_report_metrics(const struct core *core, struct metric_sink *sink)
{
    const struct peer *peer;

    sink->declare(sink, METRIC_COUNTER, "modesd_records_received_total",
                  "Records received from each configured peer.");
    TAILQ_FOREACH(peer, &core->peers->all, in_all)
        sample_peer(sink, peer, peer->received);

    sink->declare(sink, METRIC_COUNTER, "modesd_records_sent_total",
                  "Records sent to each peer, and to the outputs.");
    TAILQ_FOREACH(peer, &core->peers->all, in_all)
        sample_peer(sink, peer, peer->sent);
    for (unsigned category = 0; category < COUNT_OF(core->published); category++)
        if (core->published[category])
            sample(sink, category, "outputs", core->published[category]);

    sink->declare(sink, METRIC_COUNTER, "modesd_records_dropped_total",
                  "Received records and blocks that changed nothing, by reason.");
    metric_samples(sink, "reason", drop_names, core->peers->drops, DROP_REASON_COUNT);

    sink->declare(sink, METRIC_GAUGE, "modesd_peer_up",
                  "1 while a peer is in the state that it should be in.");
    TAILQ_FOREACH(peer, &core->peers->all, in_all)
        sample_peer(sink, peer, peer->is_up);
}
