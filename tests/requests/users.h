/* What the data link users send. */
#ifndef TESTS_REQUESTS_USERS_H
#define TESTS_REQUESTS_USERS_H

#include "tests/requests/trial.h"

void user_tell_station(struct trial *trial, unsigned user, struct cat018_message message);

/* Draws one request, burst of requests, cancellation or change of flow, and sends it. */
void user_act(struct trial *trial, unsigned user);

/* Cancels what would never end by itself, and enables all flows. */
void users_wind_down(struct trial *trial);

#endif
