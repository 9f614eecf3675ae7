/* The open requests and the metrics. */
#include "protocol/directed/status.h"

#include "protocol/directed/state.h"

#include <stdio.h>

static const char *const kind_names[REQUEST_KINDS] = {"position", "window", "track", "registers"};

static void describe_aim(const struct request *request, char *text, size_t size)
{
    const struct sensor_job *job = &request->work.job;
    const struct polar_window *window = &job->interrogation.window;
    const char *priority = request->priority ? ", PRI" : "";
    unsigned registers = job->interrogation.register_count;

    if (request->type == CAT007_POSITION_REQUEST)
        snprintf(text, size, "%.1f NM, %.1f deg%s", job->target.position.rho_nm,
                 job->target.position.theta_deg, priority);
    else if (request->type == CAT007_WINDOW_REQUEST)
        snprintf(text, size, "%.1f to %.1f NM, %.1f to %.1f deg%s", window->rho_start_nm,
                 window->rho_end_nm, window->theta_start_deg, window->theta_end_deg, priority);
    else if (request->type == CAT007_TRACK_REQUEST)
        snprintf(text, size, "track %u%s", request->track_number, priority);
    else
        snprintf(text, size, "%u register%s%s", registers, registers == 1 ? "" : "s", priority);
}

static void visit_request(const struct request *request, request_visitor *visit, void *context)
{
    const struct core *core = request->client->directed->core;
    const char *waiting = request->listens_only ? "listening" : "waiting for the beam";
    char detail[80];

    describe_aim(request, detail, sizeof detail);
    visit(context, &(struct open_request){
                       .peer = &request->client->peer,
                       .kind = kind_names[request->type - CAT007_POSITION_REQUEST],
                       .has_number = true,
                       .number = request->number,
                       .has_address = request->work.job.target.has_address,
                       .address = request->work.job.target.address,
                       .state = request->replies ? "collecting replies" : waiting,
                       .detail = detail,
                       .age_s = clock_since(&core->link_clock, request->accepted_at),
                   });
}

void directed_visit_requests(const void *self, request_visitor *visit, void *context)
{
    const struct directed *directed = self;
    const struct client *client;
    const struct request *request;

    TAILQ_FOREACH(client, &directed->clients, in_all) {
        TAILQ_FOREACH(request, &client->requests, in_client)
            visit_request(request, visit, context);
    }
}

void directed_report_metrics(const void *self, struct metric_sink *sink)
{
    static const char *const ambiguities[AMBIGUITIES] = {"overlapping_windows", "same_address",
                                                         "same_track_number"};
    static const char *const rejections[REJECTIONS] = {"unable_to_process", "too_many_requests",
                                                       "duplicated_request"};
    static const char *const endings[ENDING_COUNT] = {
        [ENDING_EXECUTED] = "executed",       [ENDING_TRUNCATED] = "truncated",
        [ENDING_LISTENED] = "listened",       [ENDING_NOT_EXECUTED] = "not_executed",
        [ENDING_INTERRUPTED] = "interrupted", [ENDING_ABANDONED] = "abandoned",
    };
    const struct directed *directed = self;

    metric_gauge(sink, "modesd_directed_open_requests",
                 "Directed requests that are acknowledged and not yet completed.",
                 (double)directed->open.count);
    sink->declare(sink, METRIC_COUNTER, "modesd_directed_accepted_total",
                  "Directed requests acknowledged, by what they aim at.");
    metric_samples(sink, "kind", kind_names, directed->counters.accepted, REQUEST_KINDS);
    sink->declare(sink, METRIC_COUNTER, "modesd_directed_ambiguous_total",
                  "Warnings of ambiguity in acknowledgements (codes 64 to 66).");
    metric_samples(sink, "reason", ambiguities, directed->counters.ambiguous, AMBIGUITIES);
    sink->declare(sink, METRIC_COUNTER, "modesd_directed_rejected_total",
                  "Directed requests rejected (codes 67 to 69).");
    metric_samples(sink, "reason", rejections, directed->counters.rejected, REJECTIONS);
    sink->declare(sink, METRIC_COUNTER, "modesd_directed_ended_total",
                  "Acknowledged directed requests that have ended, by how.");
    metric_samples(sink, "result", endings, directed->counters.ended, ENDING_COUNT);
    metric_counter(sink, "modesd_directed_overdue_total",
                   "Directed requests given up because the beam did not serve them in time.",
                   directed->counters.overdue);
    metric_counter(sink, "modesd_directed_target_reports_total",
                   "Targets that answered a directed request.", directed->counters.target_reports);
}
