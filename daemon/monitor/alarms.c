#include "daemon/monitor/alarms.h"

#include "daemon/links/capture.h"

struct alarm_count {
    alarm_visitor *visit;
    void *context;
    size_t count;
};

static void count_alarm(void *context, const char *component, const char *trouble)
{
    struct alarm_count *alarms = context;

    alarms->count++;
    if (alarms->visit)
        alarms->visit(alarms->context, component, trouble);
}

size_t alarms_visit(const struct daemon_parts *daemon, alarm_visitor *visit, void *context)
{
    const char *capture = capture_trouble(daemon->capture);
    struct alarm_count alarms = {visit, context, 0};

    station_visit_alarms(daemon->station, count_alarm, &alarms);
    if (capture)
        count_alarm(&alarms, "record", capture);
    return alarms.count;
}
