/* Draws a trial's sky, sensor and settings from its seed. */
#ifndef TESTS_REQUESTS_SETUP_H
#define TESTS_REQUESTS_SETUP_H

#include "tests/requests/trial.h"

/* Fills in `sky`, `aircraft` and the times. */
void setup_draw_sky(struct trial *trial);
void setup_free_sky(struct trial *trial);

/* Makes new `settings`, with the peers that are listed. The previous ones stay valid. */
void setup_draw_settings(struct trial *trial);

#endif
