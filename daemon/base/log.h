/*
 * The process's log: journal fields under systemd, plain lines on stderr otherwise.
 *
 * It never waits for a reader of stderr that has stopped; such lines are counted and left out. Any
 * thread may call these functions.
 */
#ifndef DAEMON_BASE_LOG_H
#define DAEMON_BASE_LOG_H

#include "codec/base.h"
#include "protocol/base/host.h"
#include "protocol/base/metrics.h"

/* By rising detail. The config's choices, in this order, are `log_level_names`. */
enum log_level {
    LOG_LEVEL_ERROR,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_NOTICE,
    LOG_LEVEL_INFO,
    LOG_LEVEL_DEBUG,
    LOG_LEVEL_COUNT
};

/* "error", "warning", "notice", "info", "debug" and NULL. */
extern const char *const log_level_names[LOG_LEVEL_COUNT + 1];

/* Writes one line, with control characters escaped. Faults are rate-limited. */
void log_event(const struct log_event *event);
PRINTF_LIKE(3)
void log_line(enum severity severity, const char *component, const char *format, ...);

void log_set_level(enum log_level level);
enum log_level log_level(void);

/* Sets the level and, if that changes it, logs so whatever the level. */
void log_change_level(enum log_level level, const char *cause);

/* False if no level has this name. */
bool log_level_from_name(const char *name, enum log_level *level);

/* Logs how many faults were held back before a flood ended. Call it about once a second. */
void log_held_back_counts(void);

/* The same for floods that still go on, before the process ends. */
void log_finish(void);

void log_report_metrics(struct metric_sink *sink);

#endif
