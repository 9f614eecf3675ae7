/* The wait before another attempt, which doubles until one has proved good. */
#ifndef DAEMON_BASE_BACK_OFF_H
#define DAEMON_BASE_BACK_OFF_H

#include "protocol/base/clock.h"

struct back_off_rule {
    double first_s, longest_s;
    double lasting_s; /* what has been up for this long has proved good */
};

/* The rule for dialling a link. */
#define BACK_OFF_DIALLING(first_s) ((struct back_off_rule){first_s, 5, 5})

/* Starts as all zeros. */
struct back_off {
    double last_wait_s; /* 0 until the first wait */
    bool is_up;
    struct monotonic up_since;
};

void back_off_up(struct back_off *back_off, struct monotonic now);

/* It has proved good before its time, as when the peer has spoken. */
void back_off_reset(struct back_off *back_off);

/* An attempt has failed, or what was up has ended. Returns the seconds to wait. */
double back_off_next(struct back_off *back_off, struct back_off_rule rule, struct monotonic now);

#endif
