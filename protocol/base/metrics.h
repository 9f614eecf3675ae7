/*
 * How a part tells its counters to whoever exports them. Each metric's name and description stand
 * once, in the function that reports it.
 */
#ifndef PROTOCOL_BASE_METRICS_H
#define PROTOCOL_BASE_METRICS_H

#include <stddef.h>
#include <stdint.h>

enum metric_type {
    METRIC_COUNTER, /* its name ends in _total */
    METRIC_GAUGE,
};

/* Values come from the code or the config, never from the wire. */
struct metric_label {
    const char *name, *value;
};

struct metric_sink {
    /* Starts a metric, such as "modesd_tracks". All of its samples follow, if it has any. */
    void (*declare)(struct metric_sink *sink, enum metric_type type, const char *name,
                    const char *help);
    void (*sample)(struct metric_sink *sink, double value, const struct metric_label *labels,
                   size_t label_count);
};

/* A metric with one sample. */
void metric_counter(struct metric_sink *sink, const char *name, const char *help, uint64_t value);
void metric_gauge(struct metric_sink *sink, const char *name, const char *help, double value);

/* A sample of the declared metric for each of `count` values of one label. */
void metric_samples(struct metric_sink *sink, const char *label, const char *const *label_values,
                    const uint64_t *values, size_t count);

#endif
