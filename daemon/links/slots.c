#include "daemon/links/slots.h"

#include "daemon/base/log.h"

#include <limits.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    /* Kept from unidentified connections, for dialling, a reload and the next capture file. */
    SPARE_DESCRIPTORS = 8,
    /* Of those, kept from identified peers too. */
    OPERATOR_DESCRIPTORS = 2,
    OPERATORS_MAX = 32,
};

struct quota {
    unsigned taken, limit;
};

/* One for the process, as its descriptors are. */
static struct {
    TAILQ_HEAD(, slot) evictable; /* oldest first */
    struct quota network, operators;
    uint64_t accepted, evicted, refused;
} slots = {
    .evictable = TAILQ_HEAD_INITIALIZER(slots.evictable),
    .network.limit = UINT_MAX,
    .operators.limit = OPERATORS_MAX,
};

static void warn(const char *text)
{
    log_event(&(struct log_event){
        .severity = SEVERITY_WARNING, .component = "links", .is_fault = true, .text = text});
}

/* Counts by opening them, because libraries and plug-ins open descriptors that we could not count.
 */
static size_t count_spare_descriptors(void)
{
    int spares[SPARE_DESCRIPTORS];
    size_t count = 0;

    while (count < SPARE_DESCRIPTORS && (spares[count] = eventfd(0, EFD_CLOEXEC)) >= 0)
        count++;
    for (size_t i = 0; i < count; i++)
        close(spares[i]);
    return count;
}

static struct quota *quota_of(enum slot_kind kind)
{
    return kind == SLOT_OPERATOR ? &slots.operators : &slots.network;
}

static bool is_full(const struct quota *quota)
{
    return quota->taken >= quota->limit;
}

/* Under any quota if `quota` is NULL. */
static bool evict_oldest(const struct quota *quota)
{
    struct slot *oldest = TAILQ_FIRST(&slots.evictable);

    while (oldest && quota && quota_of(oldest->kind) != quota)
        oldest = TAILQ_NEXT(oldest, in_evictable);
    if (!oldest)
        return false;
    slots.evicted++;
    warn("at the limit of connections or descriptors: closed the oldest unidentified connection");
    slot_release(oldest);
    oldest->evict(oldest);
    return true;
}

bool slots_evict_oldest(void)
{
    return evict_oldest(NULL);
}

static bool refuse(const char *text)
{
    slots.refused++;
    warn(text);
    return false;
}

bool slots_make_room(enum slot_kind kind)
{
    const struct quota *quota = quota_of(kind);
    bool has_evicted = false;

    while (is_full(quota) && evict_oldest(quota))
        has_evicted = true;
    if (is_full(quota) && kind == SLOT_PEER)
        return refuse("refused a connection: links.max_connections are open, all identified");
    if (is_full(quota) && kind == SLOT_OPERATOR)
        return refuse("refused a control connection: too many have not read their answers");
    if (has_evicted)
        return true;

    const size_t spares = count_spare_descriptors();
    if (spares == SPARE_DESCRIPTORS || evict_oldest(NULL))
        return true;
    if (kind == SLOT_PEER && spares < OPERATOR_DESCRIPTORS)
        return refuse("refused a connection: the last descriptors are kept for the operator");
    return true;
}

void slot_take(struct slot *slot, enum slot_kind kind, void (*evict)(struct slot *slot))
{
    *slot = (struct slot){.evict = evict, .kind = kind, .is_taken = true, .is_evictable = true};
    TAILQ_INSERT_TAIL(&slots.evictable, slot, in_evictable);
    quota_of(kind)->taken++;
    slots.accepted++;
}

void slot_keep(struct slot *slot)
{
    if (slot->is_evictable)
        TAILQ_REMOVE(&slots.evictable, slot, in_evictable);
    slot->is_evictable = false;
}

void slot_evict_first(struct slot *slot)
{
    if (!slot->is_taken)
        return;
    slot_keep(slot);
    slot->is_evictable = true;
    TAILQ_INSERT_HEAD(&slots.evictable, slot, in_evictable);
}

void slot_release(struct slot *slot)
{
    if (!slot->is_taken)
        return;
    slot_keep(slot);
    slot->is_taken = false;
    quota_of(slot->kind)->taken--;
}

void slots_set_limit(unsigned max_connections)
{
    slots.network.limit = max_connections;
}

void slots_report_metrics(struct metric_sink *sink)
{
    metric_gauge(sink, "modesd_connections", "Accepted connections that are open, on all ports.",
                 slots.network.taken + slots.operators.taken);
    metric_counter(sink, "modesd_connections_accepted_total", "Connections accepted on all ports.",
                   slots.accepted);
    metric_counter(sink, "modesd_connections_evicted_total",
                   "Unidentified connections closed to admit a new one.", slots.evicted);
    metric_counter(sink, "modesd_connections_refused_total",
                   "Connections refused at the limit, with no unidentified one to close.",
                   slots.refused);
}
