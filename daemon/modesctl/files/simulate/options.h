/* The command line of modesctl simulate. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_OPTIONS_H
#define DAEMON_MODESCTL_FILES_SIMULATE_OPTIONS_H

#include "daemon/modesctl/base/command.h"
#include "daemon/simulation/seeds.h"

struct simulate_options {
    const char *scenario, *pcap, *report;
    bool json, no_coordination, surveillance, log, progress;
    double duration_s;       /* 0: the scenario's */
    long long seed;          /* negative: the scenario's */
    struct seed_range seeds; /* empty: a single run */
};

/* Returns an exit status, and has reported any misuse. */
int simulate_read_options(const struct invocation *invocation, struct simulate_options *options);

/* The shell command that gives the results `run` again, as a string. NULL without memory. */
json_t *simulate_repeat_command(const struct simulate_options *options, const json_t *run);

#endif
