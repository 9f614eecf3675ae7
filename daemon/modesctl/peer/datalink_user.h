/*
 * A data link user of any station, for the commands gicb, uplink and broadcast. It associates,
 * makes its requests, prints the answers until each request has ended, and releases.
 */
#ifndef DAEMON_MODESCTL_PEER_DATALINK_USER_H
#define DAEMON_MODESCTL_PEER_DATALINK_USER_H

#include "codec/categories/cat018.h"
#include "daemon/modesctl/peer/client_options.h"

enum {
    USER_MAX_REQUESTS = 32
};

struct user_plan {
    struct client_options link;
    bool json;
    bool wait_for_aircraft;
    double keep_alive_s;

    /* All of one service and for one aircraft. They are numbered from 1 when they are sent. */
    struct cat018_message requests[USER_MAX_REQUESTS];
    size_t request_count;
    double interval_s;  /* expected between results, which adds to the timeout; may be INFINITY */
    unsigned responses; /* that are enough for a periodic GICB; 0 for no limit */
    unsigned downlinks; /* packets to await from the aircraft */
};

#define USER_DEFAULT_PLAN                       \
    {                                           \
        .link.timeout_s = 15, .keep_alive_s = 1 \
    }

enum user_option {
    USER_OPTION_JSON = 0x800,
    USER_OPTION_WAIT,
    USER_OPTION_KEEP_ALIVE,
};

/* clang-format off */
#define USER_LONG_OPTIONS \
    {"json", no_argument, NULL, USER_OPTION_JSON}, \
    {"keep-alive", required_argument, NULL, USER_OPTION_KEEP_ALIVE}, \
    CLIENT_LONG_OPTIONS
#define USER_WAIT_OPTION {"wait", no_argument, NULL, USER_OPTION_WAIT}
/* clang-format on */

#define USER_WAIT_HELP "  --wait               first wait for the aircraft to enter the map\n"
#define USER_OPTIONS_HELP                                                                      \
    "  --json               one line of JSON for each answer\n"                                \
    "  --keep-alive SECONDS between our Keep_alive messages (default 1)\n" CLIENT_OPTIONS_HELP \
    "\nThe timeout is 15 s by default. The status is 1 if a request is rejected,\n"            \
    "is cancelled by the station, or times out.\n"

/* Like client_take_option(), with the options above too. */
bool user_take_option(const struct invocation *invocation, int option, struct user_plan *plan);

/* Reads the present option's whole number, from 1 up. If false, return EX_USAGE. */
bool user_take_count(const struct invocation *invocation, const char *option, unsigned *value);

/*
 * Reads the operands "ADDRESS WHAT...", and makes a copy of `request` with that address for each
 * WHAT. Returns the first WHAT, or NULL for EX_USAGE.
 */
char **user_take_operands(const struct invocation *invocation, const char *what,
                          const struct cat018_message *request, struct user_plan *plan);

/* Returns the exit status. */
int user_run(const struct invocation *invocation, const struct user_plan *plan);

#endif
