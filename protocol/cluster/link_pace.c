#include "protocol/cluster/link_pace.h"

#include <math.h>

#define OCTETS_S 900.0   /* three quarters of 9,600 bit/s */
#define HEADER_OCTETS 28 /* of UDP and IP */

/* A NIM that waits behind so much is still in time. */
#define WINDOW_S 1.5

/* Answers are sent whatever the backlog, and must not use up our turn for long. */
#define LONGEST_BACKLOG_S (2 * WINDOW_S)

double link_pace_backlog_s(const struct link_pace *pace, struct monotonic now)
{
    return fmax((pace->sent - pace->delivered) / OCTETS_S - monotonic_between(pace->at, now), 0);
}

double link_pace_wait_s(const struct link_pace *pace, struct monotonic now)
{
    double wait_s = link_pace_backlog_s(pace, now) - WINDOW_S;

    /* A timer may expire a hair early, and must then find room. */
    return wait_s > 2 * TIMER_SLACK_S ? wait_s : 0;
}

void link_pace_spend(struct link_pace *pace, struct monotonic now, size_t octets)
{
    double backlog_s = fmin(link_pace_backlog_s(pace, now), LONGEST_BACKLOG_S);

    pace->delivered = pace->sent - backlog_s * OCTETS_S;
    pace->sent += (double)(octets + HEADER_OCTETS);
    pace->at = now;
}

void link_pace_acknowledge(struct link_pace *pace, double sent)
{
    pace->delivered = fmax(pace->delivered, sent);
}
