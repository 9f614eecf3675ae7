#include "daemon/links/admission.h"

#include "daemon/base/log.h"

#include <errno.h>
#include <event2/event.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    /* Kept from strangers, for dialling, a reload and the next capture file. */
    SPARE_DESCRIPTORS = 8,
    /* Of those, kept from identified peers too. */
    OPERATOR_DESCRIPTORS = 2,
    OPERATORS_MAX = 32,
};

static const struct timeval rest_time = {.tv_usec = 100000};

struct room {
    unsigned guests, limit;
};

/* One for the process, as its descriptors are. */
static struct {
    TAILQ_HEAD(, guest) strangers; /* oldest first */
    struct room network, operators;
    uint64_t accepted, evicted, refused;
} admission = {
    .strangers = TAILQ_HEAD_INITIALIZER(admission.strangers),
    .network.limit = UINT_MAX,
    .operators.limit = OPERATORS_MAX,
};

struct acceptor {
    int fd;
    enum guest_kind kind;
    struct event *readable, *rested;
    acceptor_callback *accepted;
    void *context;
};

static void warn(const char *text)
{
    log_event(&(struct log_event){
        .severity = SEVERITY_WARNING, .function = "links", .is_fault = true, .text = text});
}

/* Tries them out, because libraries and plug-ins open descriptors that we could not count. */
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

static struct room *room_of(enum guest_kind kind)
{
    return kind == GUEST_OPERATOR ? &admission.operators : &admission.network;
}

static bool is_full(const struct room *room)
{
    return room->guests >= room->limit;
}

/* From any room if `room` is NULL. */
static bool evict_oldest(const struct room *room)
{
    struct guest *oldest = TAILQ_FIRST(&admission.strangers);

    while (oldest && room && room_of(oldest->kind) != room)
        oldest = TAILQ_NEXT(oldest, in_strangers);
    if (!oldest)
        return false;
    admission.evicted++;
    warn("at the limit of connections or descriptors: closed the oldest unidentified connection");
    admission_leave(oldest);
    oldest->evict(oldest);
    return true;
}

bool admission_evict_oldest(void)
{
    return evict_oldest(NULL);
}

static bool refuse(const char *text)
{
    admission.refused++;
    warn(text);
    return false;
}

bool admission_make_room(enum guest_kind kind)
{
    const struct room *room = room_of(kind);
    bool has_evicted = false;

    while (is_full(room) && evict_oldest(room))
        has_evicted = true;
    if (is_full(room) && kind == GUEST_PEER)
        return refuse("refused a connection: links.max_connections are open, all identified");
    if (is_full(room) && kind == GUEST_OPERATOR)
        return refuse("refused a control connection: too many have not read their answers");
    if (has_evicted)
        return true;

    const size_t spares = count_spare_descriptors();
    if (spares == SPARE_DESCRIPTORS || evict_oldest(NULL))
        return true;
    if (kind == GUEST_PEER && spares < OPERATOR_DESCRIPTORS)
        return refuse("refused a connection: the last descriptors are kept for the operator");
    return true;
}

void admission_enter(struct guest *guest, enum guest_kind kind, void (*evict)(struct guest *guest))
{
    *guest = (struct guest){.evict = evict, .kind = kind, .is_present = true, .is_stranger = true};
    TAILQ_INSERT_TAIL(&admission.strangers, guest, in_strangers);
    room_of(kind)->guests++;
    admission.accepted++;
}

void admission_identify(struct guest *guest)
{
    if (guest->is_stranger)
        TAILQ_REMOVE(&admission.strangers, guest, in_strangers);
    guest->is_stranger = false;
}

void admission_dismiss(struct guest *guest)
{
    if (!guest->is_present)
        return;
    admission_identify(guest);
    guest->is_stranger = true;
    TAILQ_INSERT_HEAD(&admission.strangers, guest, in_strangers);
}

void admission_leave(struct guest *guest)
{
    if (!guest->is_present)
        return;
    admission_identify(guest);
    guest->is_present = false;
    room_of(guest->kind)->guests--;
}

void admission_set_limit(unsigned max_connections)
{
    admission.network.limit = max_connections;
}

void admission_report_metrics(struct metric_sink *sink)
{
    metric_gauge(sink, "modesd_connections", "Accepted connections that are open, on all ports.",
                 admission.network.guests + admission.operators.guests);
    metric_counter(sink, "modesd_connections_accepted_total", "Connections accepted on all ports.",
                   admission.accepted);
    metric_counter(sink, "modesd_connections_evicted_total",
                   "Unidentified connections closed to admit a new one.", admission.evicted);
    metric_counter(sink, "modesd_connections_refused_total",
                   "Connections refused at the limit, with no unidentified one to close.",
                   admission.refused);
}

static void accept_failed(struct acceptor *acceptor, int error)
{
    const bool lacks_descriptors = error == EMFILE || error == ENFILE;

    if (error == EAGAIN || error == EINTR || error == ECONNABORTED)
        return;
    if (lacks_descriptors && admission_evict_oldest())
        return;
    warn(lacks_descriptors ? "cannot accept a connection: no descriptor is left"
                           : "cannot accept a connection");
    event_del(acceptor->readable);
    event_add(acceptor->rested, &rest_time);
}

/* One each turn of the loop, so that a guest is heard before a crowd behind it can evict it. */
static void on_readable(evutil_socket_t listening, short what, void *context)
{
    struct acceptor *acceptor = context;
    union socket_address address = {0};
    socklen_t size = sizeof address;
    const int fd = accept4(listening, &address.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

    (void)what;
    if (fd < 0) {
        accept_failed(acceptor, errno);
    } else if (admission_make_room(acceptor->kind)) {
        const struct endpoint remote = endpoint_from_socket(&address);

        acceptor->accepted(acceptor->context, fd, &remote);
    } else {
        close(fd);
    }
}

static void on_rested(evutil_socket_t fd, short what, void *context)
{
    struct acceptor *acceptor = context;

    (void)fd;
    (void)what;
    event_add(acceptor->readable, NULL);
}

struct acceptor *acceptor_create(struct event_base *base, int fd, enum guest_kind kind,
                                 acceptor_callback *accepted, void *context)
{
    struct acceptor *acceptor = malloc(sizeof *acceptor);

    if (!acceptor) {
        close(fd);
        return NULL;
    }
    *acceptor = (struct acceptor){
        .fd = fd,
        .kind = kind,
        .readable = event_new(base, fd, EV_READ | EV_PERSIST, on_readable, acceptor),
        .rested = evtimer_new(base, on_rested, acceptor),
        .accepted = accepted,
        .context = context,
    };
    if (acceptor->readable && acceptor->rested && event_add(acceptor->readable, NULL) == 0)
        return acceptor;
    acceptor_destroy(acceptor);
    return NULL;
}

void acceptor_destroy(struct acceptor *acceptor)
{
    if (!acceptor)
        return;
    if (acceptor->readable)
        event_free(acceptor->readable);
    if (acceptor->rested)
        event_free(acceptor->rested);
    close(acceptor->fd);
    free(acceptor);
}
