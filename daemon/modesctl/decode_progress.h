/* A line on a terminal that shows how far a long job has come. */
#ifndef DAEMON_MODESCTL_DECODE_PROGRESS_H
#define DAEMON_MODESCTL_DECODE_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

struct progress {
    bool wanted, shown;
    uint64_t total; /* octets; 0 if unknown */
    uint64_t position;
    double next_s;
};

/* Shows nothing unless stderr is a terminal that the results do not stream to. */
struct progress progress_start(int input, bool streams_to_stdout);

void progress_update(struct progress *progress, uint64_t position);

/* Wipes the line, before anything else is written to the terminal. */
void progress_clear(struct progress *progress);

#endif
