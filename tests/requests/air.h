/* The simulator's observer, which writes what really happens in the air into the trial. */
#ifndef TESTS_REQUESTS_AIR_H
#define TESTS_REQUESTS_AIR_H

#include "tests/requests/trial.h"

struct sim_observer air_observer(struct trial *trial);

#endif
