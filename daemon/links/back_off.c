#include "daemon/links/back_off.h"

#include <math.h>

void back_off_connected(struct back_off *back_off, struct monotonic now)
{
    back_off->is_connected = true;
    back_off->connected_at = now;
}

void back_off_reset(struct back_off *back_off)
{
    back_off->last_wait_s = 0;
}

double back_off_next(struct back_off *back_off, double first_wait_s, struct monotonic now)
{
    if (back_off->is_connected &&
        monotonic_between(back_off->connected_at, now) >= BACK_OFF_LONGEST_S)
        back_off_reset(back_off);
    back_off->is_connected = false;
    back_off->last_wait_s = fmin(fmax(2 * back_off->last_wait_s, first_wait_s), BACK_OFF_LONGEST_S);
    return back_off->last_wait_s;
}
