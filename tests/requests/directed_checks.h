/* Compares what the station tells its directing clients with what happened in the air. */
#ifndef TESTS_REQUESTS_DIRECTED_CHECKS_H
#define TESTS_REQUESTS_DIRECTED_CHECKS_H

#include "tests/requests/trial.h"

void check_directed_message(struct trial *trial, unsigned client,
                            const struct cat007_message *message);

#endif
