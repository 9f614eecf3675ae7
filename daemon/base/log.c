#include "daemon/base/log.h"

#include "codec/text.h"
#include "daemon/base/address.h"
#include "daemon/base/fault_limit.h"
#include "daemon/base/now.h"
#include "daemon/base/printable.h"

#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

enum {
    TEXT_SIZE = 2048,
    MESSAGE_SIZE = 3072, /* with its prefix under PIPE_BUF, so that a line is written whole */
    PREFIX_SIZE = 64,
};

const char *const log_level_names[LOG_LEVEL_COUNT + 1] = {"error", "warning", "notice", "info",
                                                          "debug"};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Atomic enum log_level level_in_force = LOG_LEVEL_INFO;
static struct fault_limit faults;
static uint64_t lines[LOG_LEVEL_COUNT], faults_held_back, lines_lost;

static enum log_level level_of(enum severity severity)
{
    if (severity < SEVERITY_ERROR)
        return LOG_LEVEL_ERROR;
    return severity > SEVERITY_DEBUG ? LOG_LEVEL_DEBUG
                                     : (enum log_level)(severity - SEVERITY_ERROR);
}

/* The variable alone does not tell: a process inherits it even if its stderr is redirected. */
static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char ours[48];

    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(stream, ours) == 0;
}

/* What a line is about, in words. A part that it lacks is empty. */
struct subject {
    char component[32], peer[NODE_TEXT_SIZE], address[LINK_TEXT_SIZE];
};

static bool write_to_journal(enum severity severity, const struct subject *subject,
                             const char *message)
{
    const char priority[] = {(char)('0' + severity), '\0'};
    const char *const fields[][2] = {
        {"MESSAGE", message},
        {"PRIORITY", priority},
        {"MODESD_FUNCTION", subject->component},
        {"MODESD_PEER", subject->peer},
        {"MODESD_ADDRESS", subject->address},
    };
    char text[2 * MESSAGE_SIZE], *end = text;
    struct iovec parts[COUNT_OF(fields)];
    int count = 0;

    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (!fields[i][1][0])
            continue;
        int size = snprintf(end, text + sizeof text - end, "%s=%s", fields[i][0], fields[i][1]);
        parts[count++] = (struct iovec){end, size};
        end += size;
    }
    return sd_journal_sendv(parts, count) >= 0;
}

static bool write_to_stderr(enum log_level level, const char *message)
{
    char date[24], line[PREFIX_SIZE + MESSAGE_SIZE];
    struct timespec now;
    struct tm utc;

    clock_gettime(CLOCK_REALTIME, &now);
    strftime(date, sizeof date, "%FT%T", gmtime_r(&now.tv_sec, &utc));
    int size = snprintf(line, sizeof line, "%s.%03dZ %s %s\n", date, (int)(now.tv_nsec / 1000000),
                        log_level_names[level], message);

    struct pollfd output = {.fd = STDERR_FILENO, .events = POLLOUT};
    return poll(&output, 1, 0) == 1 && output.revents == POLLOUT &&
           write(STDERR_FILENO, line, size) == size;
}

/* The caller holds the lock. */
static void write_line(const struct log_event *event, uint64_t held)
{
    struct subject subject = {0};
    char text[TEXT_SIZE], note[64] = "", message[MESSAGE_SIZE];
    enum log_level level = level_of(event->severity);

    printable(event->component, subject.component, sizeof subject.component);
    if (event->has_peer)
        text_from_node(event->peer, subject.peer);
    if (event->route)
        route_text(event->route, subject.address);
    if (held)
        snprintf(note, sizeof note, " (%" PRIu64 " more held back)", held);
    snprintf(message, sizeof message, "%s%s%s%s%s: %s%s", subject.component,
             event->has_peer ? " " : "", subject.peer, event->route ? " from " : "",
             subject.address, printable(event->text, text, sizeof text), note);

    if ((stderr_is_journal() && write_to_journal(event->severity, &subject, message)) ||
        write_to_stderr(level, message))
        lines[level]++;
    else
        lines_lost++;
}

void log_event(const struct log_event *event)
{
    uint64_t held = 0;

    if (level_of(event->severity) > level_in_force)
        return;
    pthread_mutex_lock(&lock);
    if (!event->is_fault || fault_limit_pass(&faults, event, monotonic_now(), &held))
        write_line(event, held);
    else
        faults_held_back++;
    pthread_mutex_unlock(&lock);
}

void log_line(enum severity severity, const char *component, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    log_event(&(struct log_event){.severity = severity, .component = component, .text = text});
}

void log_set_level(enum log_level level)
{
    level_in_force = level;
}

void log_change_level(enum log_level level, const char *cause)
{
    const enum log_level old = atomic_exchange(&level_in_force, level);
    char text[128];

    if (level == old)
        return;
    snprintf(text, sizeof text, "level %s -> %s: %s", log_level_names[old], log_level_names[level],
             cause);
    pthread_mutex_lock(&lock);
    write_line(&(struct log_event){.severity = SEVERITY_NOTICE, .component = "log", .text = text},
               0);
    pthread_mutex_unlock(&lock);
}

enum log_level log_level(void)
{
    return level_in_force;
}

bool log_level_from_name(const char *name, enum log_level *level)
{
    for (enum log_level each = 0; each < LOG_LEVEL_COUNT; each++) {
        if (strcmp(name, log_level_names[each]) == 0) {
            *level = each;
            return true;
        }
    }
    return false;
}

static void write_held_back_counts(struct monotonic now)
{
    struct fault_bucket bucket;
    char text[64];

    pthread_mutex_lock(&lock);
    while (fault_limit_collect(&faults, now, &bucket)) {
        const struct log_event event = {.severity = bucket.severity,
                                        .component = bucket.component,
                                        .has_peer = bucket.has_peer,
                                        .peer = bucket.peer,
                                        .text = text};

        snprintf(text, sizeof text, "%" PRIu64 " more %s held back", bucket.held,
                 bucket.held == 1 ? "fault" : "faults");
        write_line(&event, 0);
    }
    pthread_mutex_unlock(&lock);
}

void log_held_back_counts(void)
{
    /* While a flood lasts it takes each token at once, and its own lines carry the count. */
    write_held_back_counts(monotonic_now());
}

void log_finish(void)
{
    write_held_back_counts((struct monotonic){INFINITY});
}

void log_report_metrics(struct metric_sink *sink)
{
    uint64_t written[LOG_LEVEL_COUNT];

    pthread_mutex_lock(&lock);
    memcpy(written, lines, sizeof written);
    uint64_t held = faults_held_back, lost = lines_lost;
    pthread_mutex_unlock(&lock);

    sink->declare(sink, METRIC_COUNTER, "modesd_log_lines_total", "Lines written to the log.");
    metric_samples(sink, "level", log_level_names, written, LOG_LEVEL_COUNT);
    metric_counter(sink, "modesd_log_faults_held_back_total",
                   "Faults left out of the log by the rate limit.", held);
    metric_counter(sink, "modesd_log_lines_lost_total",
                   "Lines left out because the log's reader did not keep up.", lost);
}
