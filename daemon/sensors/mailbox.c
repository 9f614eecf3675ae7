#include "daemon/sensors/mailbox.h"

#include <event2/event.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

enum {
    LETTERS_PER_TURN = 256, /* so that a busy driver cannot keep the loop from the links */
    LONGEST_FAILURE = 255,
};

struct letter {
    STAILQ_ENTRY(letter) in_mailbox;
    struct sensor_event event;
    max_align_t enclosure[]; /* what the event points to */
};

struct mailbox {
    mailbox_reader *read;
    void *context;
    int bell;
    struct event *rung;
    pthread_mutex_t lock; /* over the rest */
    STAILQ_HEAD(, letter) letters;
    size_t count;
    uint64_t refusals;
};

static struct letter *enclose(const struct sensor_event *event, const void *content, size_t size)
{
    struct letter *letter = malloc(sizeof *letter + size + 1);

    if (!letter)
        return NULL;
    letter->event = *event;
    if (size)
        memcpy(letter->enclosure, content, size);
    ((char *)letter->enclosure)[size] = '\0';
    return letter;
}

static struct letter *copy_of(const struct sensor_event *event)
{
    bool is_report = event->kind == SENSOR_EVENT_REPORT || event->kind == SENSOR_EVENT_REPLY;
    struct letter *letter;

    if (is_report && event->report) {
        if ((letter = enclose(event, event->report, sizeof *event->report)))
            letter->event.report = (const void *)letter->enclosure;
    } else if (event->kind == SENSOR_EVENT_OUTCOME && event->outcome) {
        if ((letter = enclose(event, event->outcome, sizeof *event->outcome)))
            letter->event.outcome = (const void *)letter->enclosure;
    } else if (event->kind == SENSOR_EVENT_FAILED && event->failure) {
        if ((letter = enclose(event, event->failure, strnlen(event->failure, LONGEST_FAILURE))))
            letter->event.failure = (const void *)letter->enclosure;
    } else {
        letter = enclose(event, NULL, 0);
    }
    return letter;
}

bool mailbox_post(struct mailbox *mailbox, const struct sensor_event *event)
{
    struct letter *letter = copy_of(event);
    size_t room = MAILBOX_EVENTS + (event->kind == SENSOR_EVENT_FAILED);

    pthread_mutex_lock(&mailbox->lock);
    bool fits = letter && mailbox->count < room;
    if (fits) {
        STAILQ_INSERT_TAIL(&mailbox->letters, letter, in_mailbox);
        if (mailbox->count++ == 0)
            eventfd_write(mailbox->bell, 1);
    } else {
        mailbox->refusals++;
        free(letter);
    }
    pthread_mutex_unlock(&mailbox->lock);
    return fits;
}

/* The bell rings for as long as there are letters. */
static struct letter *take(struct mailbox *mailbox)
{
    eventfd_t rings;

    pthread_mutex_lock(&mailbox->lock);
    struct letter *letter = STAILQ_FIRST(&mailbox->letters);
    if (letter) {
        STAILQ_REMOVE_HEAD(&mailbox->letters, in_mailbox);
        if (--mailbox->count == 0)
            eventfd_read(mailbox->bell, &rings);
    }
    pthread_mutex_unlock(&mailbox->lock);
    return letter;
}

static void deliver(evutil_socket_t fd, short what, void *context)
{
    struct mailbox *mailbox = context;
    struct letter *letter;

    (void)fd;
    (void)what;
    for (int i = 0; i < LETTERS_PER_TURN && (letter = take(mailbox)); i++) {
        mailbox->read(mailbox->context, &letter->event);
        free(letter);
    }
}

void mailbox_empty(struct mailbox *mailbox)
{
    struct letter *letter;

    while ((letter = take(mailbox)))
        free(letter);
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
        .bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    STAILQ_INIT(&mailbox->letters);
    if (mailbox->bell >= 0)
        mailbox->rung = event_new(base, mailbox->bell, EV_READ | EV_PERSIST, deliver, mailbox);
    if (mailbox->rung && event_add(mailbox->rung, NULL) == 0)
        return mailbox;
    mailbox_close(mailbox);
    return NULL;
}

void mailbox_close(struct mailbox *mailbox)
{
    if (!mailbox)
        return;
    mailbox_empty(mailbox);
    if (mailbox->rung)
        event_free(mailbox->rung);
    if (mailbox->bell >= 0)
        close(mailbox->bell);
    free(mailbox);
}
