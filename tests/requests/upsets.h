/* What disturbs a trial: reloads, dropped connections, and the sensor's outages. */
#ifndef TESTS_REQUESTS_UPSETS_H
#define TESTS_REQUESTS_UPSETS_H

#include "tests/requests/trial.h"

/* Draws a reload or the loss of a connection. */
void upset(struct trial *trial);

/* Brings back the sensor and the peers whose time has come. Call it for each sector. */
void upsets_recover(struct trial *trial);

#endif
