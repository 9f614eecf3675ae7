#include "daemon/links/tap.h"

static LIST_HEAD(, tap) taps;

void tap_add(struct tap *tap, void (*see)(struct tap *tap, const struct link_traffic *traffic))
{
    tap->see = see;
    LIST_INSERT_HEAD(&taps, tap, in_taps);
}

void tap_remove(struct tap *tap)
{
    if (tap->see)
        LIST_REMOVE(tap, in_taps);
    tap->see = NULL;
}

void taps_show(const struct link_traffic *traffic)
{
    for (struct tap *tap = LIST_FIRST(&taps), *next; tap; tap = next) {
        next = LIST_NEXT(tap, in_taps);
        tap->see(tap, traffic);
    }
}
