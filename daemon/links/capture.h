/*
 * Writes all traffic to pcap files in one directory, and deletes its oldest files to stay within a
 * size. A failure to write stops the capture, and nothing else; it is tried again later.
 */
#ifndef DAEMON_LINKS_CAPTURE_H
#define DAEMON_LINKS_CAPTURE_H

#include "protocol/base/metrics.h"

#include <stdbool.h>

struct capture;
struct event_base;

struct record_settings {
    const char *directory;    /* record.directory: a path, required in its section; NULL is off */
    double file_mb, total_mb; /* MiB */
};

/* Makes the directory if need be. Writes nothing until it is started. NULL with the cause. */
struct capture *capture_open(struct event_base *base, const struct record_settings *settings,
                             char *error, size_t error_size);
void capture_start(struct capture *capture);

/* The rest take NULL for a capture that is off. */

/* Flushes first. */
void capture_close(struct capture *capture);

/* Whether it is running well on these settings, so that a reload can leave it alone. */
bool capture_matches(const struct capture *capture, const struct record_settings *settings);

/* Why it has stopped, for an alarm; NULL if it has not. */
const char *capture_trouble(const struct capture *capture);

void capture_report_metrics(const struct capture *capture, struct metric_sink *sink);

#endif
