/* Where the beam is to look: a client's window, or a gate round the position that it gave. */
#ifndef PROTOCOL_DIRECTED_WINDOW_H
#define PROTOCOL_DIRECTED_WINDOW_H

#include "protocol/beam/beam.h"
#include "protocol/core/core.h"

/*
 * These set the window of `work`, and return NULL or why they cannot. The first may put the work's
 * `not_before` off, to fix the pass.
 */
const char *window_round_position(const struct core *core, const struct target_report *target,
                                  struct work *work);
const char *window_as_given(const struct core *core, const struct polar_window *window,
                            struct work *work);

/* Whether all of the window is in the surveillance map. */
bool window_is_all_in_map(const struct core *core, const struct polar_window *window);

/* A window of next to no size, where the beam will next meet the work's track. */
struct polar_window window_at_track(const struct core *core, const struct work *work);

#endif
