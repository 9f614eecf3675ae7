#include "protocol/base/metrics.h"

void metric_counter(struct metric_sink *sink, const char *name, const char *help, uint64_t value)
{
    sink->declare(sink, METRIC_COUNTER, name, help);
    sink->sample(sink, (double)value, NULL, 0);
}

void metric_gauge(struct metric_sink *sink, const char *name, const char *help, double value)
{
    sink->declare(sink, METRIC_GAUGE, name, help);
    sink->sample(sink, value, NULL, 0);
}

void metric_samples(struct metric_sink *sink, const char *label, const char *const *label_values,
                    const uint64_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sink->sample(sink, (double)values[i], &(struct metric_label){label, label_values[i]}, 1);
}
