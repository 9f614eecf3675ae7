/*
 * Directed interrogation (CAT007). A client asks about a position, a window, a track or an address.
 * The request is acknowledged or rejected at once, carried out in one pass of the beam, and closed
 * with Finished and Completed. It passes through the files in this order:
 *
 *   directed.c  takes it from a client
 *   plan.c      turns it into work for the beam, with modes.c and aim.c, or says why not
 *   quota.c     holds it to the limit per scan
 *   open.c      indexes it, and finds what makes it ambiguous
 *   exchange.c  answers it, from Acknowledge or Reject to Completed
 *   target.c    makes each reply a target report
 */
#ifndef PROTOCOL_DIRECTED_INTERNAL_H
#define PROTOCOL_DIRECTED_INTERNAL_H

#include "codec/categories/cat007.h"
#include "protocol/beam/beam.h"
#include "protocol/core/core.h"
#include "protocol/core/peer.h"
#include "protocol/directed/settings.h"
#include "protocol/tracks/table.h"

#include <sys/queue.h>

enum {
    REQUEST_KINDS = CAT007_BDS_REQUEST - CAT007_POSITION_REQUEST + 1,
    AMBIGUITIES = WARNING_SAME_TRACK_NUMBER - WARNING_OVERLAPPING_WINDOWS + 1,
    REJECTIONS = WARNING_DUPLICATED_REQUEST - WARNING_UNABLE_TO_PROCESS + 1,
    OPEN_BUCKET_BITS = 12,
};

/* How an accepted request ended. */
enum ending {
    ENDING_EXECUTED,
    ENDING_TRUNCATED,
    ENDING_LISTENED,     /* answered from a listening sensor's reports */
    ENDING_NOT_EXECUTED, /* nothing was sent */
    ENDING_INTERRUPTED,  /* sent in part, or perhaps */
    ENDING_ABANDONED,    /* the client's connection closed, so nobody was told */
    ENDING_COUNT
};

struct client {
    struct peer peer;
    struct directed *directed;
    struct route route; /* of its latest record */
    TAILQ_HEAD(, request) requests;
    TAILQ_ENTRY(client) in_all;
};

/* A window's place in the list of one sector that it touches. */
struct sector_entry {
    struct request *request; /* NULL while it is in no list */
    LIST_ENTRY(sector_entry) in_sector;
};

struct request {
    struct client *client;
    struct route route; /* all answers go back the way the request came */
    enum cat007_type type;
    uint16_t number;
    bool priority;
    bool names_address;    /* in I007/220; a track's address is known without it */
    uint16_t track_number; /* of a track request */
    bool listens;          /* the sensor sends nothing for it */
    struct work work;
    uint8_t registers[ASTERIX_MAX_REPEATS];

    struct monotonic accepted_at; /* link clock */
    struct timer overdue;
    unsigned replies;
    STAILQ_HEAD(, held_report) held; /* target reports that wait for Finished */

    TAILQ_ENTRY(request) in_client;
    LIST_ENTRY(request) by_number, by_address, by_track;
    struct sector_entry sectors[SENSOR_SECTORS];
};

LIST_HEAD(request_bucket, request);

/* All zeros is empty. */
struct open_table {
    size_t count;
    struct request_bucket by_number[1 << OPEN_BUCKET_BITS];
    struct request_bucket by_address[1 << OPEN_BUCKET_BITS];
    struct request_bucket by_track[TRACK_NUMBERS];
    LIST_HEAD(, sector_entry) windows[SENSOR_SECTORS];
};

/* When the latest requests were accepted, on the air clock: a ring. All zeros is empty. */
struct quota {
    uint64_t taken;
    struct monotonic times[DIRECTED_MAX_PER_SCAN];
};

struct directed {
    struct core *core;
    TAILQ_HEAD(, client) clients;
    size_t client_count;
    struct open_table open;
    struct quota quota;
    struct {
        uint64_t accepted[REQUEST_KINDS], ambiguous[AMBIGUITIES], rejected[REJECTIONS];
        uint64_t ended[ENDING_COUNT], target_reports, overdue;
    } counts;
};

static inline const struct directed_settings *settings_of(const struct directed *directed)
{
    return directed->core->settings->directed;
}

/* ---- plan.c, modes.c and aim.c: a text that is returned says why it cannot be done ---- */

/* Fills in what `request` aims at, and its work. The message has the items of its type. */
const char *plan_request(const struct directed *directed, const struct cat007_message *message,
                         struct request *request);

const char *modes_choose(const struct directed *directed, const struct cat007_message *message,
                         struct sensor_interrogation *interrogation);

/* Whether a transponder's reply to one pattern could be taken for a reply to the other. */
bool modes_in_common(uint32_t a, uint32_t b);

/* These set the work's window. The first may put its `not_before` off, to fix the pass. */
const char *aim_at_position(const struct directed *directed, const struct target_report *target,
                            struct work *work);
const char *aim_at_window(const struct directed *directed, const struct polar_window *window,
                          struct work *work);

bool windows_overlap(const struct polar_window *a, const struct polar_window *b);

/* ---- quota.c ---- */

void quota_take(struct quota *quota, struct monotonic now);
size_t quota_taken_since(const struct quota *quota, struct monotonic since);

/* ---- open.c ---- */

void open_add(struct open_table *table, struct request *request);
void open_remove(struct open_table *table, struct request *request);
struct request *open_find(const struct open_table *table, const struct client *client,
                          uint16_t number);

/* Stores the codes of I007/030 that fit a request not yet added, and returns their number. */
uint8_t open_ambiguities(const struct open_table *table, const struct request *request,
                         uint8_t codes[AMBIGUITIES]);

/* ---- exchange.c ---- */

/* Acknowledges or rejects a message of one of the four request types. */
void exchange_begin(struct client *client, const struct route *route,
                    const struct cat007_message *message);

/* Ends a request before its time, with Finished and Completed; and without a word. */
void exchange_cut_short(struct request *request);
void exchange_abandon(struct request *request);

/* ---- target.c ---- */

/* Brings a reply in line with the encoding rules of CAT007's items. `track` may be NULL. */
void target_apply_rules(struct target_report *report, const struct track *track);

/* ---- status.c ---- */

void directed_visit_requests(const void *self, request_visitor *visit, void *context);
void directed_report_metrics(const void *self, struct metric_sink *sink);

#endif
