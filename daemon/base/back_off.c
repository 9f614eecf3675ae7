#include "daemon/base/back_off.h"

#include <math.h>

void back_off_up(struct back_off *back_off, struct monotonic now)
{
    back_off->is_up = true;
    back_off->up_since = now;
}

void back_off_reset(struct back_off *back_off)
{
    back_off->last_wait_s = 0;
}

double back_off_next(struct back_off *back_off, struct back_off_rule rule, struct monotonic now)
{
    if (back_off->is_up && monotonic_between(back_off->up_since, now) >= rule.lasting_s)
        back_off_reset(back_off);
    back_off->is_up = false;
    back_off->last_wait_s = fmin(fmax(2 * back_off->last_wait_s, rule.first_s), rule.longest_s);
    return back_off->last_wait_s;
}
