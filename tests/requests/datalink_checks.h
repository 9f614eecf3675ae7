/* Compares what the station tells its data link users with what happened in the air. */
#ifndef TESTS_REQUESTS_DATALINK_CHECKS_H
#define TESTS_REQUESTS_DATALINK_CHECKS_H

#include "tests/requests/trial.h"

void check_datalink_message(struct trial *trial, unsigned user,
                            const struct cat018_message *message);

/* Once all is over: no packet has arrived late or twice, and none has vanished. */
void check_datalink_at_end(struct trial *trial);

#endif
