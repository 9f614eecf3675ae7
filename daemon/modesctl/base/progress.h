/* A line on a terminal that shows how far a long job has come. */
#ifndef DAEMON_MODESCTL_BASE_PROGRESS_H
#define DAEMON_MODESCTL_BASE_PROGRESS_H

#include "codec/base.h"

#include <stdbool.h>

struct progress {
    bool wanted, shown;
    double next_s;
};

/* Shows nothing unless stderr is a terminal and `is_line_free` says that nothing streams to it. */
struct progress progress_start(bool is_line_free);

/* Shows the text a few times a second at most, with a bar if the `share` done is from 0 to 1. */
PRINTF_LIKE(3) void progress_show(struct progress *progress, double share, const char *format, ...);

/* Wipes the line, before anything else is written to the terminal. */
void progress_clear(struct progress *progress);

#endif
