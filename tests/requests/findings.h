/* What trials have found: the checks that failed, and the kinds of event that they reached. */
#ifndef TESTS_REQUESTS_FINDINGS_H
#define TESTS_REQUESTS_FINDINGS_H

#define EACH_CHECK(EACH)                                                                 \
    EACH(CHECK_ONE_END, "each request is answered, and ends exactly once")               \
    EACH(CHECK_PACKET, "a packet arrives once if it is delivered, and never if denied")  \
    EACH(CHECK_GICB, "a GICB response holds a new reading of that register")             \
    EACH(CHECK_STRICT_PERIOD, "a strict period that is accepted is kept")                \
    EACH(CHECK_BROADCAST, "a finished broadcast was sent in its sectors, and no others") \
    EACH(CHECK_CARRIED_OUT, "the flags of I007/450 say what was sent")                   \
    EACH(CHECK_COUNTS, "the counts of I007/450 say what was sent")                       \
    EACH(CHECK_TARGET, "a target report is of an aircraft that could answer then")       \
    EACH(CHECK_DOWNLINK, "a downlink packet was taken from that aircraft, in order")     \
    EACH(CHECK_DOWNLINK_KEPT, "a downlink packet arrives, or expires and is counted")    \
    EACH(CHECK_DATALINK_WAIT, "an aircraft's data link work waits within its bound")     \
    EACH(CHECK_BROADCAST_WAIT, "a broadcast waits within its bound")                     \
    EACH(CHECK_DIRECTED_WAIT, "a directed request ends within its bound")                \
    EACH(CHECK_SHARE, "a client is not refused within its share")

#define EACH_EVENT(EACH)                                                        \
    EACH(EVENT_STALL, "a stall of the sensor")                                  \
    EACH(EVENT_FAILURE, "a failure of the sensor")                              \
    EACH(EVENT_FADE, "a pass that misses a tracked aircraft")                   \
    EACH(EVENT_RELOAD, "a reload")                                              \
    EACH(EVENT_DROPPED, "a request dropped with its connection")                \
    EACH(EVENT_CLIENT_REMOVED, "an open request of a client that is removed")   \
    EACH(EVENT_CLIENT_MOVED, "an open request of a client whose host changes")  \
    EACH(EVENT_UNSENT, "a downlink packet that its connection never wrote")     \
    EACH(EVENT_EXIT, "a request cancelled by an exit")                          \
    EACH(EVENT_CANCELLED, "a request cancelled by its user")                    \
    EACH(EVENT_DELIVERED, "a packet delivered")                                 \
    EACH(EVENT_RETRIED, "a packet that has to be tried again")                  \
    EACH(EVENT_EXPIRED, "a packet whose time runs out")                         \
    EACH(EVENT_RESPONSE, "a GICB response")                                     \
    EACH(EVENT_STRICT_PERIOD, "a strict period measured")                       \
    EACH(EVENT_BROADCAST, "a broadcast finished")                               \
    EACH(EVENT_SUSPENDED, "a broadcast suspended")                              \
    EACH(EVENT_BROADCAST_STALLED, "a broadcast open in a stall")                \
    EACH(EVENT_IN_FULL, "a directed request carried out in full")               \
    EACH(EVENT_TRUNCATED, "a directed request truncated")                       \
    EACH(EVENT_NOT_EXECUTED, "a directed request not executed")                 \
    EACH(EVENT_BLANK_WINDOW, "a window where the map has no range")             \
    EACH(EVENT_TOO_MANY, "a directed request refused as one too many")          \
    EACH(EVENT_TARGET, "a target report")                                       \
    EACH(EVENT_DOWNLINK, "a downlink packet")                                   \
    EACH(EVENT_DOWNLINK_KEPT, "a downlink packet kept for a later association") \
    EACH(EVENT_DOWNLINK_EXPIRED, "a downlink packet that expires")              \
    EACH(EVENT_WAIT, "data link work that waits three scans for room")

#define FINDING_NAME(name, text) name,

enum check {
    EACH_CHECK(FINDING_NAME) CHECKS
};

enum event {
    EACH_EVENT(FINDING_NAME) EVENTS
};

struct failures {
    unsigned seeds, last_seed; /* for which the check failed; no seed is 0 */
    char first[400];           /* in words */
};

struct findings {
    struct failures failed[CHECKS];
    unsigned long reached[EVENTS];
};

#endif
