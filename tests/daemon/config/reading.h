/* Configs for tests, written with ' for ", which C would have to escape. */
#ifndef TESTS_DAEMON_CONFIG_READING_H
#define TESTS_DAEMON_CONFIG_READING_H

#include "daemon/config/config.h"

#define STATION_WITH(keys) \
    "station = { id = '20/1'; latitude = 50; longitude = 8; ii_code = 5; " keys " };\n"
#define STATION STATION_WITH("range_nm = 200;")
#define SIM "sensor = { type = 'sim'; };\n"
/* Two lines. */
#define MINIMAL STATION SIM

/* Each is read as conf/test.conf. This one fails the test if the config is refused. */
struct config *accepted_config(const char *quoted);

/* Fails the test unless the error is "conf/test.conf:" and then starts with `expected`. */
void assert_config_refused(const char *quoted, const char *expected);

/* For the caller to free. */
char *printed_config(const struct config *config);

#endif
