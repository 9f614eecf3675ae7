#include "daemon/monitor/watch.h"

#include "codec/base.h"
#include "codec/text.h"
#include "daemon/base/now.h"

#include <event2/buffer.h>
#include <inttypes.h>

enum {
    HEX_PIECE = 512
};

static void write_traffic(struct evbuffer *out, const struct link_traffic *traffic, double time_s)
{
    const struct link_address remote = {traffic->transport, traffic->remote};
    char address[LINK_TEXT_SIZE], hex[HEX_TEXT_SIZE(HEX_PIECE)];

    evbuffer_add_printf(out,
                        "{\"time_of_day_s\":%.3f,\"direction\":\"%s\",\"function\":\"%s\","
                        "\"remote\":\"%s\",\"hex\":\"",
                        time_s, traffic->is_sent ? "out" : "in", traffic->component,
                        link_address_text(&remote, address));
    for (size_t done = 0; done < traffic->size; done += HEX_PIECE) {
        size_t size = traffic->size - done < HEX_PIECE ? traffic->size - done : HEX_PIECE;

        evbuffer_add(out, text_from_hex(traffic->octets + done, size, hex), 2 * size);
    }
    evbuffer_add_printf(out, "\"}\n");
}

static void see(struct tap *tap, const struct link_traffic *traffic)
{
    struct watch *watch = CONTAINER_OF(tap, struct watch, tap);
    const double time_s = instant_now().utc.s;
    struct watcher *watcher;

    LIST_FOREACH(watcher, &watch->watchers, in_all) {
        /* Half must drain before it goes on, so that gaps are few and long. */
        if (evbuffer_get_length(watcher->out) > WATCH_QUEUE_SIZE / (watcher->skipped ? 2 : 1)) {
            watcher->skipped++;
            watch->skipped++;
            continue;
        }
        watch_write_skipped(watcher);
        write_traffic(watcher->out, traffic, time_s);
    }
}

void watch_write_skipped(struct watcher *watcher)
{
    if (watcher->skipped)
        evbuffer_add_printf(watcher->out, "{\"skipped\":%" PRIu64 "}\n", watcher->skipped);
    watcher->skipped = 0;
}

bool watch_join(struct watch *watch, struct watcher *watcher, struct evbuffer *out)
{
    if (watch->count == WATCHERS_MAX) {
        watch->refused++;
        return false;
    }
    if (watch->count++ == 0)
        tap_add(&watch->tap, see);
    *watcher = (struct watcher){.out = out};
    LIST_INSERT_HEAD(&watch->watchers, watcher, in_all);
    return true;
}

void watch_leave(struct watch *watch, struct watcher *watcher)
{
    if (!watcher->out)
        return;
    LIST_REMOVE(watcher, in_all);
    watcher->out = NULL;
    if (--watch->count == 0)
        tap_remove(&watch->tap);
}

void watch_report_metrics(const struct watch *watch, struct metric_sink *sink)
{
    metric_gauge(sink, "modesd_watchers", "Running `modesctl watch` commands.", watch->count);
    metric_counter(sink, "modesd_watchers_refused_total", "Watchers refused at the limit.",
                   watch->refused);
    metric_counter(sink, "modesd_watch_skipped_total",
                   "Datagrams and blocks not shown to a watcher that fell behind.", watch->skipped);
}
