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

#endif
