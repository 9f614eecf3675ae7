#include "daemon/sensors/mailbox.h"

#include <event2/event.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

enum {
    EVENTS_PER_TURN = 256, /* so that a busy driver cannot keep the loop from the links */
    LONGEST_FAILURE = 255,
};

struct entry {
    STAILQ_ENTRY(entry) in_mailbox;
    struct sensor_event event;
    max_align_t payload[]; /* what the event points to */
};

struct mailbox {
    mailbox_reader *read;
    void *context;
    int wake_fd;
    struct event *wake_event;
    pthread_mutex_t lock; /* over the rest */
    STAILQ_HEAD(, entry) entries;
    size_t count;
    uint64_t refusals;
};

static struct entry *new_entry(const struct sensor_event *event, const void *content, size_t size)
{
    struct entry *entry = malloc(sizeof *entry + size + 1);

    if (!entry)
        return NULL;
    entry->event = *event;
    if (size)
        memcpy(entry->payload, content, size);
    ((char *)entry->payload)[size] = '\0';
    return entry;
}

static struct entry *copy_of(const struct sensor_event *event)
{
    bool is_report = event->kind == SENSOR_EVENT_REPORT || event->kind == SENSOR_EVENT_REPLY;
    struct entry *entry;

    if (is_report && event->report) {
        if ((entry = new_entry(event, event->report, sizeof *event->report)))
            entry->event.report = (const void *)entry->payload;
    } else if (event->kind == SENSOR_EVENT_OUTCOME && event->outcome) {
        if ((entry = new_entry(event, event->outcome, sizeof *event->outcome)))
            entry->event.outcome = (const void *)entry->payload;
    } else if (event->kind == SENSOR_EVENT_FAILED && event->failure) {
        if ((entry = new_entry(event, event->failure, strnlen(event->failure, LONGEST_FAILURE))))
            entry->event.failure = (const void *)entry->payload;
    } else {
        entry = new_entry(event, NULL, 0);
    }
    return entry;
}

bool mailbox_post(struct mailbox *mailbox, const struct sensor_event *event)
{
    struct entry *entry = copy_of(event);
    size_t room = MAILBOX_EVENTS + (event->kind == SENSOR_EVENT_FAILED);

    pthread_mutex_lock(&mailbox->lock);
    bool fits = entry && mailbox->count < room;
    if (fits) {
        STAILQ_INSERT_TAIL(&mailbox->entries, entry, in_mailbox);
        if (mailbox->count++ == 0)
            eventfd_write(mailbox->wake_fd, 1);
    } else {
        mailbox->refusals++;
        free(entry);
    }
    pthread_mutex_unlock(&mailbox->lock);
    return fits;
}

/* `wake_fd` stays readable for as long as there are entries. */
static struct entry *take(struct mailbox *mailbox)
{
    eventfd_t count;

    pthread_mutex_lock(&mailbox->lock);
    struct entry *entry = STAILQ_FIRST(&mailbox->entries);
    if (entry) {
        STAILQ_REMOVE_HEAD(&mailbox->entries, in_mailbox);
        if (--mailbox->count == 0)
            eventfd_read(mailbox->wake_fd, &count);
    }
    pthread_mutex_unlock(&mailbox->lock);
    return entry;
}

static void deliver(evutil_socket_t fd, short what, void *context)
{
    struct mailbox *mailbox = context;
    struct entry *entry;

    (void)fd;
    (void)what;
    for (int i = 0; i < EVENTS_PER_TURN && (entry = take(mailbox)); i++) {
        mailbox->read(mailbox->context, &entry->event);
        free(entry);
    }
}

void mailbox_empty(struct mailbox *mailbox)
{
    struct entry *entry;

    while ((entry = take(mailbox)))
        free(entry);
}

uint64_t mailbox_refusals(struct mailbox *mailbox)
{
    pthread_mutex_lock(&mailbox->lock);
    uint64_t refusals = mailbox->refusals;
    pthread_mutex_unlock(&mailbox->lock);
    return refusals;
}

struct mailbox *mailbox_open(struct event_base *base, mailbox_reader *read, void *context)
{
    struct mailbox *mailbox = malloc(sizeof *mailbox);
    if (!mailbox)
        return NULL;

    *mailbox = (struct mailbox){
        .read = read,
        .context = context,
        .wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    STAILQ_INIT(&mailbox->entries);
    if (mailbox->wake_fd >= 0)
        mailbox->wake_event =
            event_new(base, mailbox->wake_fd, EV_READ | EV_PERSIST, deliver, mailbox);
    if (mailbox->wake_event && event_add(mailbox->wake_event, NULL) == 0)
        return mailbox;
    mailbox_close(mailbox);
    return NULL;
}

void mailbox_close(struct mailbox *mailbox)
{
    if (!mailbox)
        return;
    mailbox_empty(mailbox);
    if (mailbox->wake_event)
        event_free(mailbox->wake_event);
    if (mailbox->wake_fd >= 0)
        close(mailbox->wake_fd);
    free(mailbox);
}
