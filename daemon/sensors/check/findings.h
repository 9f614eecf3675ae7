/*
 * What a check has found out about a driver.
 *
 * The driver runs in a child process, and the findings lie in memory that the parent shares, so
 * they outlast a crash and show a hang.
 */
#ifndef DAEMON_SENSORS_CHECK_FINDINGS_H
#define DAEMON_SENSORS_CHECK_FINDINGS_H

#include "codec/base.h"

#include <stdatomic.h>
#include <stdbool.h>

/* Numbered as in sensor.h. */
enum rule {
    RULE_NO_BLOCKING = 1,
    RULE_EMIT,
    RULE_SECTORS,
    RULE_JOBS,
    RULE_UPLINKS,
    RULE_QUIET_AFTER_CLOSE,
    RULE_VALUES,
    RULE_REOPENING,
    RULE_END,
};

enum driver_call {
    CALL_NONE,
    CALL_LOAD,
    CALL_OPEN,
    CALL_CLOSE,
    CALL_ON_TIMER,
    CALL_ON_READY,
    CALL_SET_STATE,
    CALL_SUBMIT,
    CALL_WITHDRAW,
    CALL_RELEASE,
    CALL_COUNT,
};

enum {
    FINDING_SIZE = 1024
};

struct rule_finding {
    atomic_bool tried;
    atomic_uint breaches;
    char first_breach[FINDING_SIZE];
};

struct findings {
    char driver_name[64]; /* empty until it has been loaded */
    struct rule_finding rules[RULE_END];
    unsigned long sectors, reports, jobs;
    char unfinished[FINDING_SIZE]; /* why the check ended early, or empty */
    bool has_ended;                /* by the child's own choice */

    atomic_uint heartbeat; /* stands still while the driver hangs */
    atomic_int call;       /* the innermost enum driver_call */
};

const char *rule_summary(enum rule rule);
const char *driver_call_name(enum driver_call call);

/* Any thread may call these two. */
void rule_tried(struct findings *findings, enum rule rule);
PRINTF_LIKE(3) void rule_broken(struct findings *findings, enum rule rule, const char *format, ...);

/* The first cause is kept. */
PRINTF_LIKE(2) void check_cut_short(struct findings *findings, const char *format, ...);

#endif
