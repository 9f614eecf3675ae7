/* The wait before dialling again, which doubles until a connection has proved good. */
#ifndef DAEMON_LINKS_BACK_OFF_H
#define DAEMON_LINKS_BACK_OFF_H

#include "protocol/clock.h"

#define BACK_OFF_LONGEST_S 5.0

/* Starts as all zeros. */
struct back_off {
    double last_wait_s;
    bool is_connected;
    struct monotonic connected_at;
};

void back_off_connected(struct back_off *back_off, struct monotonic now);

/* The peer has spoken. A connection that lasts for the longest wait counts as good without this. */
void back_off_reset(struct back_off *back_off);

/* An attempt or a connection has ended. Returns the seconds to wait. */
double back_off_next(struct back_off *back_off, double first_wait_s, struct monotonic now);

#endif
