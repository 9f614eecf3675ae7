#include "daemon/simulation/handovers.h"

#include <stdlib.h>
#include <string.h>

struct wait {
    uint32_t generation;
    uint32_t passes; /* that have gone by in vain */
};

static void judge_pass(void *context, const struct sim_pass *pass)
{
    struct handover_judge *judge = context;
    struct wait *wait = &judge->waits[pass->flight->place];

    if (wait->generation != pass->flight->generation)
        *wait = (struct wait){.generation = pass->flight->generation};
    judge->counts.detections += pass->detected;

    /* It came into the map before the first of those passes, so this one is too late. */
    if (pass->exposed && wait->passes == HANDOVER_SCANS) {
        judge->counts.missed++;
        if (judge->missed)
            judge->missed(judge, pass);
    }
    if (pass->acquired && pass->announced && pass->locked_by_another &&
        wait->passes < HANDOVER_SCANS) {
        judge->counts.made++;
        judge->counts.late += wait->passes > 0;
    }
    bool waits = pass->exposed && pass->locked_by_another && !pass->detected;

    wait->passes = waits ? wait->passes + 1 : 0;
}

bool handover_judge_init(struct handover_judge *judge, const struct sky *sky)
{
    *judge = (struct handover_judge){
        .witness = {judge_pass, judge},
        .waits = calloc(sky_size(sky) + 1, sizeof(struct wait)),
        .place_count = sky_size(sky),
    };
    return judge->waits;
}

void handover_judge_finish(struct handover_judge *judge)
{
    free(judge->waits);
}

void handover_judge_restart(struct handover_judge *judge)
{
    memset(judge->waits, 0, judge->place_count * sizeof(struct wait));
}
