#include "daemon/links/traffic.h"

static LIST_HEAD(, tap) taps;

void traffic_add_tap(struct tap *tap, void (*see)(struct tap *tap, const struct traffic *traffic))
{
    tap->see = see;
    LIST_INSERT_HEAD(&taps, tap, in_taps);
}

void traffic_remove_tap(struct tap *tap)
{
    if (tap->see)
        LIST_REMOVE(tap, in_taps);
    tap->see = NULL;
}

void traffic_show(const struct traffic *traffic)
{
    for (struct tap *tap = LIST_FIRST(&taps), *next; tap; tap = next) {
        next = LIST_NEXT(tap, in_taps);
        tap->see(tap, traffic);
    }
}
