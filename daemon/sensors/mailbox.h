/* Carries a sensor's events from any thread to the event loop, in order. */
#ifndef DAEMON_SENSORS_MAILBOX_H
#define DAEMON_SENSORS_MAILBOX_H

#include "protocol/sensor.h"

enum {
    MAILBOX_EVENTS = 4096 /* that may wait; a report takes 4 KiB */
};

struct event_base;
struct mailbox;

typedef void mailbox_reader(void *context, const struct sensor_event *event);

/* `read` is called from the loop. NULL without memory or a descriptor. */
struct mailbox *mailbox_open(struct event_base *base, mailbox_reader *read, void *context);
void mailbox_close(struct mailbox *mailbox);

/* Copies the event. False if the mailbox is full; there is always room for one failure. */
bool mailbox_post(struct mailbox *mailbox, const struct sensor_event *event);

/* Drops all that waits. `read` may call this. */
void mailbox_empty(struct mailbox *mailbox);

/* Events that found the mailbox full. */
uint64_t mailbox_refusals(struct mailbox *mailbox);

#endif
