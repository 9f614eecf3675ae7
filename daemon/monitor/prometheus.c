#include "daemon/monitor/prometheus.h"

#include "codec/base.h"

#include <event2/buffer.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static const double upper_bounds_s[HISTOGRAM_BUCKETS] = {
    10e-6, 25e-6, 50e-6, 100e-6, 250e-6, 500e-6, 0.001, 0.0025,   0.005,
    0.01,  0.025, 0.05,  0.1,    0.25,   1,      5,     INFINITY,
};

enum {
    NUMBER_SIZE = 32
};

static const char *format_number(double value, char text[NUMBER_SIZE])
{
    if (isnan(value))
        return "NaN";
    if (isinf(value))
        return value > 0 ? "+Inf" : "-Inf";
    snprintf(text, NUMBER_SIZE, "%.15g", value);
    return text;
}

static void write_escaped(struct evbuffer *out, const char *text, const char *special)
{
    while (*text) {
        size_t plain = strcspn(text, special);

        evbuffer_add(out, text, plain);
        text += plain;
        if (*text) {
            evbuffer_add_printf(out, "\\%c", *text == '\n' ? 'n' : *text);
            text++;
        }
    }
}

static void write_head(struct prometheus *writer, const char *type, const char *name,
                       const char *help)
{
    snprintf(writer->name, sizeof writer->name, "%s", name);
    evbuffer_add_printf(writer->out, "# HELP %s ", name);
    write_escaped(writer->out, help, "\\\n");
    evbuffer_add_printf(writer->out, "\n# TYPE %s %s\n", name, type);
}

static void write_sample(struct prometheus *writer, const char *suffix, double value,
                         const struct metric_label *labels, size_t label_count)
{
    char number[NUMBER_SIZE];

    evbuffer_add_printf(writer->out, "%s%s", writer->name, suffix);
    for (size_t i = 0; i < label_count; i++) {
        evbuffer_add_printf(writer->out, "%s%s=\"", i ? "\"," : "{", labels[i].name);
        write_escaped(writer->out, labels[i].value, "\\\n\"");
    }
    evbuffer_add_printf(writer->out, "%s %s\n", label_count ? "\"}" : "",
                        format_number(value, number));
}

static void declare(struct metric_sink *sink, enum metric_type type, const char *name,
                    const char *help)
{
    write_head(CONTAINER_OF(sink, struct prometheus, sink),
               type == METRIC_COUNTER ? "counter" : "gauge", name, help);
}

static void sample(struct metric_sink *sink, double value, const struct metric_label *labels,
                   size_t label_count)
{
    write_sample(CONTAINER_OF(sink, struct prometheus, sink), "", value, labels, label_count);
}

struct prometheus prometheus_writer(struct evbuffer *out)
{
    return (struct prometheus){.sink = {declare, sample}, .out = out};
}

void histogram_observe(struct histogram *histogram, double seconds)
{
    size_t bucket = 0;

    seconds = fmax(seconds, 0);
    while (bucket < HISTOGRAM_BUCKETS - 1 && seconds > upper_bounds_s[bucket])
        bucket++;
    histogram->counts[bucket]++;
    histogram->sum_s += seconds;
}

void prometheus_declare_histogram(struct prometheus *writer, const char *name, const char *help)
{
    write_head(writer, "histogram", name, help);
}

void prometheus_histogram(struct prometheus *writer, const struct histogram *histogram,
                          const struct metric_label *label)
{
    struct metric_label labels[2] = {0};
    size_t own = 0;
    uint64_t count = 0;
    char bound[NUMBER_SIZE];

    if (label)
        labels[own++] = *label;
    for (size_t i = 0; i < HISTOGRAM_BUCKETS; i++) {
        count += histogram->counts[i];
        labels[own] = (struct metric_label){"le", format_number(upper_bounds_s[i], bound)};
        write_sample(writer, "_bucket", (double)count, labels, own + 1);
    }
    write_sample(writer, "_sum", histogram->sum_s, labels, own);
    write_sample(writer, "_count", (double)count, labels, own);
}
