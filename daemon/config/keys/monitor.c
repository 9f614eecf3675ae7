#include "daemon/config/keys/monitor.h"

#include "daemon/config/keys/links.h"

/* clang-format off */
const struct key control_keys[] = {
    {"socket", KEY_PATH, "Where modesctl connects. It is for its owner and group alone.",
     .required = true, FIELD(struct control_settings, socket)},
    {0},
};

const struct key http_keys[] = {
    {"listen", KEY_TEXT, "Where /metrics, /healthz and the status page are served.",
     .required = true, .format = &host_and_port_format, FIELD(struct http_settings, listen)},
    {0},
};

const struct key record_keys[] = {
    {"directory", KEY_PATH, "Where the pcap files go.", .required = true,
     FIELD(struct record_settings, directory)},
    {"file_mb", KEY_NUMBER, "The size of one file, in MiB; at most half of total_mb is used.",
     .preset = "64", .min = 0.01, .max = 2048, FIELD(struct record_settings, file_mb)},
    {"total_mb", KEY_NUMBER, "The size of all of them. The oldest is deleted first.",
     .preset = "1024", .min = 0.02, .max = 1048576, FIELD(struct record_settings, total_mb)},
    {0},
};

const struct key log_keys[] = {
    {"level", KEY_CHOICE, "The least urgent lines that are written.", .preset = "info",
     .choices = log_level_names, FIELD(struct log_settings, level)},
    {0},
};
/* clang-format on */

void monitor_read(const struct value *root, struct monitor_settings *monitor)
{
    value_store(value_get(root, "control"), &monitor->control);
    value_store(value_get(root, "http"), &monitor->http);
    value_store(value_get(root, "record"), &monitor->record);
    value_store(value_get(root, "log"), &monitor->log);
}
