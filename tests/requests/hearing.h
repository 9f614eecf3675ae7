/* Takes what the station has sent, and hands each message to the checks of its protocol. */
#ifndef TESTS_REQUESTS_HEARING_H
#define TESTS_REQUESTS_HEARING_H

#include "tests/requests/trial.h"

void hear_station(struct trial *trial);

#endif
