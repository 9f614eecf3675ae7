/* The open requests and the metrics. */
#include "protocol/datalink/status.h"

#include "protocol/datalink/dispatch.h"
#include "protocol/datalink/limit.h"

static void visit_request(const struct request *request, request_visitor *visit, void *context)
{
    const struct request_service *service = request->service;
    char detail[REQUEST_DETAIL_SIZE];
    struct open_request open = {
        .peer = &request->user->peer,
        .kind = service->name,
        .has_number = true,
        .has_address = request->service->kind != REQUEST_BROADCAST,
        .number = request->number,
        .address = request->address,
        .state = service->describe(request, detail),
        .detail = detail,
        .age_s = clock_since(&request->user->datalink->core->link_clock, request->accepted_at),
    };

    visit(context, &open);
}

void datalink_visit_requests(const void *self, request_visitor *visit, void *context)
{
    const struct datalink *datalink = self;
    const struct user *user;
    const struct request *request;

    TAILQ_FOREACH(user, &datalink->users, in_all)
        for (size_t kind = 0; kind < REQUEST_KINDS; kind++)
            TAILQ_FOREACH(request, &user->requests[kind].all, in_user)
                visit_request(request, visit, context);
}

static void report_queues(const struct datalink *datalink, struct metric_sink *sink)
{
    uint64_t associations = 0, held = 0, open[REQUEST_KINDS] = {0};
    const struct user *user;

    TAILQ_FOREACH(user, &datalink->users, in_all) {
        associations += user_associated(user);
        held += user->held_downlinks;
        for (size_t kind = 0; kind < REQUEST_KINDS; kind++)
            open[kind] += user->requests[kind].count;
    }
    metric_gauge(sink, "modesd_datalink_associations", "Users that are associated.", associations);
    metric_gauge(sink, "modesd_datalink_aircraft", "Aircraft in the data link map.",
                 datalink->aircraft_count);
    metric_gauge(sink, "modesd_datalink_held_downlinks",
                 "Downlink packets held for users whose flow is stopped, or kept for their next "
                 "association.",
                 held);
    sink->declare(sink, METRIC_GAUGE, "modesd_datalink_open_requests",
                  "Data link requests that have been accepted and have not ended.");
    for (size_t kind = 0; kind < REQUEST_KINDS; kind++)
        metric_samples(sink, "service", &request_services[kind]->name, &open[kind], 1);
}

static void report_results(const struct datalink *datalink, struct metric_sink *sink)
{
    static const char *const causes[CAUSES_SENT] = {"accepted", "rejected", "cancelled",
                                                    "finished", "delayed",  "in_progress"};

    sink->declare(sink, METRIC_COUNTER, "modesd_datalink_results_total",
                  "Acknowledgements and GICB responses sent, by their CAUSE.");
    for (size_t kind = 0; kind < REQUEST_KINDS; kind++) {
        for (size_t cause = 0; cause < CAUSES_SENT; cause++) {
            struct metric_label labels[] = {{"service", request_services[kind]->name},
                                            {"cause", causes[cause]}};
            sink->sample(sink, datalink->counters.results[kind][cause], labels, COUNT_OF(labels));
        }
    }
    sink->declare(sink, METRIC_COUNTER, "modesd_datalink_refusals_total",
                  "Requests and downlink packets that found a limit reached.");
    metric_samples(sink, "limit", limit_names, datalink->counters.refusals, LIMIT_COUNT);
}

void datalink_report_metrics(const void *self, struct metric_sink *sink)
{
    const struct datalink *datalink = self;

    report_queues(datalink, sink);
    report_results(datalink, sink);
    sink->declare(sink, METRIC_COUNTER, "modesd_datalink_extractions_total",
                  "GICB extractions tried; one may serve several requests.");
    metric_samples(
        sink, "result", (const char *const[]){"done", "failed"},
        (const uint64_t[]){datalink->counters.extractions, datalink->counters.failed_extractions},
        2);
    metric_counter(sink, "modesd_datalink_downlink_packets_total", "Packets read from aircraft.",
                   datalink->counters.downlink_packets);
    metric_counter(sink, "modesd_datalink_unclaimed_downlinks_total",
                   "Packets that were being read when the last GDLP's association ended.",
                   datalink->counters.downlinks_unclaimed);
    metric_counter(sink, "modesd_datalink_expired_downlinks_total",
                   "Packets that a GDLP never got, because their time or their room ran out.",
                   datalink->counters.downlinks_expired);
    metric_counter(sink, "modesd_datalink_downlink_broadcasts_total",
                   "Broadcasts received from aircraft in the data link map.",
                   datalink->counters.downlink_broadcasts);
}
