/* Prometheus's text format: a metric sink that writes it, and histograms of durations. */
#ifndef DAEMON_MONITOR_PROMETHEUS_H
#define DAEMON_MONITOR_PROMETHEUS_H

#include "protocol/base/metrics.h"

struct evbuffer;

#define PROMETHEUS_CONTENT_TYPE "text/plain; version=0.0.4; charset=utf-8"

struct prometheus {
    struct metric_sink sink;
    /* Private. */
    struct evbuffer *out;
    char name[96]; /* of the metric last declared */
};

struct prometheus prometheus_writer(struct evbuffer *out);

enum {
    HISTOGRAM_BUCKETS = 17
};

/* Starts as zeros. */
struct histogram {
    uint64_t counts[HISTOGRAM_BUCKETS]; /* not cumulative */
    double sum_s;
};

void histogram_observe(struct histogram *histogram, double seconds);

/* Its histograms follow, each with a label or, if there is only one, with NULL. */
void prometheus_declare_histogram(struct prometheus *writer, const char *name, const char *help);
void prometheus_histogram(struct prometheus *writer, const struct histogram *histogram,
                          const struct metric_label *label);

#endif
