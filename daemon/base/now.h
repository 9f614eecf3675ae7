/* The system's clocks, in the station's types. */
#ifndef DAEMON_BASE_NOW_H
#define DAEMON_BASE_NOW_H

#include "protocol/base/clock.h"

#include <sys/time.h>

struct instant instant_now(void);
struct monotonic monotonic_now(void);

/* A delay for libevent, rounded up so that a timer is never early. Negative is 0. */
struct timeval timeval_from(double seconds);

#endif
