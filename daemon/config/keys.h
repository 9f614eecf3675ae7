/*
 * The tables of keys, each with the function that checks what the table cannot say and fills in
 * the part's settings. All that they allocate belongs to the document. Scenarios use some too.
 */
#ifndef DAEMON_CONFIG_KEYS_H
#define DAEMON_CONFIG_KEYS_H

#include "daemon/config/config.h"
#include "daemon/config/maps.h"
#include "daemon/config/schema.h"
#include "daemon/sensors/sim/settings.h"
#include "protocol/cluster/settings.h"

#define LATITUDE_RANGE .min = -90, .max = 90
#define LONGITUDE_RANGE .min = -180, .max = 180
#define HEIGHT_RANGE .min = -500, .max = 10000
#define SCAN_PERIOD_RANGE .min = 0.25, .max = 20

/* The root of a config. */
extern const struct key config_keys[];

/* `ii_code` and `si_code`, for a splice. Without either, `code` is left alone. */
extern const struct key code_keys[];
bool code_read(struct document *document, const struct value *group,
               struct interrogator_code *code);

/* Set `station->controller` first. The keys may be a splice. */
extern const struct key station_keys[];
bool station_read(struct document *document, const struct value *group,
                  struct station_settings *station);

/* `traffic` and `aircraft`, for a splice. */
extern const struct key sky_keys[];
bool sky_read(struct document *document, const struct value *group, struct sim_settings *settings);

/* The simulated sensor's other keys, for a splice. */
extern const struct key sim_keys[];
bool sim_read(struct document *document, const struct value *group, struct sim_settings *settings);

/* `from_s` and `to_s`; and whether each group in `list` has the second after the first. */
extern const struct key interval_keys[];
bool intervals_check(struct document *document, const struct value *list);

/* The cluster's timers, counts and limits, for a splice: see value_store_keys(). */
extern const struct key cluster_rule_keys[];

/* Fails if an earlier state has the same members, which only a controller could tell apart. */
bool state_members_differ(struct document *document, const struct value *group);

/*
 * The sections. Each function takes the root, and does nothing if its section is absent. They run
 * in this order, after station_read().
 */
extern const struct key cluster_keys[];
bool cluster_read(struct document *document, const struct value *root, struct config *config);

extern const struct key datalink_keys[], directed_keys[], surveillance_keys[], surface_keys[];
bool services_read(struct document *document, const struct value *root, struct config *config);

extern const struct key sensor_keys[];
bool sensor_read(struct document *document, const struct value *root, struct config *config);

extern const struct key control_keys[], http_keys[], record_keys[], log_keys[];
void monitor_read(const struct value *root, struct monitor_settings *monitor);

#endif
