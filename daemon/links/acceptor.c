#include "daemon/links/acceptor.h"

#include "daemon/base/log.h"

#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

static const struct timeval pause_time = {.tv_usec = 100000};

struct acceptor {
    int fd;
    enum slot_kind kind;
    struct event *readable, *resume;
    acceptor_callback *accepted;
    void *context;
};

static void accept_failed(struct acceptor *acceptor, int error)
{
    const bool lacks_descriptors = error == EMFILE || error == ENFILE;

    if (error == EAGAIN || error == EINTR || error == ECONNABORTED)
        return;
    if (lacks_descriptors && slots_evict_oldest())
        return;
    log_event(&(struct log_event){.severity = SEVERITY_WARNING,
                                  .component = "links",
                                  .is_fault = true,
                                  .text = lacks_descriptors
                                              ? "cannot accept a connection: no descriptor is left"
                                              : "cannot accept a connection"});
    event_del(acceptor->readable);
    event_add(acceptor->resume, &pause_time);
}

/* One each turn of the loop, so that a connection is read before later ones can evict it. */
static void on_readable(evutil_socket_t listening, short what, void *context)
{
    struct acceptor *acceptor = context;
    union socket_address address = {0};
    socklen_t size = sizeof address;
    const int fd = accept4(listening, &address.any, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

    (void)what;
    if (fd < 0) {
        accept_failed(acceptor, errno);
    } else if (slots_make_room(acceptor->kind)) {
        const struct endpoint remote = endpoint_from_socket(&address);

        acceptor->accepted(acceptor->context, fd, &remote);
    } else {
        close(fd);
    }
}

static void on_resume(evutil_socket_t fd, short what, void *context)
{
    struct acceptor *acceptor = context;

    (void)fd;
    (void)what;
    event_add(acceptor->readable, NULL);
}

struct acceptor *acceptor_create(struct event_base *base, int fd, enum slot_kind kind,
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
        .resume = evtimer_new(base, on_resume, acceptor),
        .accepted = accepted,
        .context = context,
    };
    if (acceptor->readable && acceptor->resume && event_add(acceptor->readable, NULL) == 0)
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
    if (acceptor->resume)
        event_free(acceptor->resume);
    close(acceptor->fd);
    free(acceptor);
}
