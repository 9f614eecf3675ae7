#include "daemon/sensors/check/findings.h"

#include <stdarg.h>
#include <stdio.h>

const char *rule_summary(enum rule rule)
{
    static const char *const summaries[RULE_END] = {
        [RULE_NO_BLOCKING] = "no function blocks",
        [RULE_EMIT] = "emit, set_timer and watch are called only where allowed",
        [RULE_SECTORS] = "sectors come in order, each after the reports of the last",
        [RULE_JOBS] = "a job has one outcome, after the report and its replies",
        [RULE_UPLINKS] = "uplinks keep their order, and stop at a failure",
        [RULE_QUIET_AFTER_CLOSE] = "the host is not used after close",
        [RULE_VALUES] = "capabilities and events are possible",
        [RULE_REOPENING] = "close gives back descriptors, and open works again",
    };

    return summaries[rule];
}

const char *driver_call_name(enum driver_call call)
{
    static const char *const names[CALL_COUNT] = {
        [CALL_LOAD] = "dlopen",       [CALL_OPEN] = "open",         [CALL_CLOSE] = "close",
        [CALL_ON_TIMER] = "on_timer", [CALL_ON_READY] = "on_ready", [CALL_SET_STATE] = "set_state",
        [CALL_SUBMIT] = "submit",     [CALL_WITHDRAW] = "withdraw", [CALL_RELEASE] = "release",
    };

    return call > CALL_NONE && call < CALL_COUNT ? names[call] : "none of its functions";
}

void rule_tried(struct findings *findings, enum rule rule)
{
    findings->rules[rule].tried = true;
}

void rule_broken(struct findings *findings, enum rule rule, const char *format, ...)
{
    struct rule_finding *finding = &findings->rules[rule];
    va_list arguments;

    if (finding->breaches++ > 0)
        return;
    va_start(arguments, format);
    vsnprintf(finding->first_breach, sizeof finding->first_breach, format, arguments);
    va_end(arguments);
}

void check_cut_short(struct findings *findings, const char *format, ...)
{
    va_list arguments;

    if (findings->unfinished[0])
        return;
    va_start(arguments, format);
    vsnprintf(findings->unfinished, sizeof findings->unfinished, format, arguments);
    va_end(arguments);
}
