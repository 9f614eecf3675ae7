/* What the directing clients send. */
#ifndef TESTS_REQUESTS_CLIENTS_H
#define TESTS_REQUESTS_CLIENTS_H

#include "tests/requests/trial.h"

/* Draws one request, or more than a scan has room for, and sends them. */
void client_act(struct trial *trial, unsigned client);

#endif
