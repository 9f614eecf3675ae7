#include "daemon/config/keys/monitor.h"

#include "daemon/config/keys/links.h"

/* clang-format off */
const struct key control_keys[] = {
    {"socket", KEY_PATH,
     "This sets the path of the Unix socket to which modesctl connects. Only the socket's owner "
     "and group may use it.",
     .required = true, FIELD(struct control_settings, socket)},
    {0},
};

const struct key http_keys[] = {
    {"listen", KEY_TEXT,
     "This sets the address on which the daemon serves /metrics, /healthz and the status page.",
     .required = true, .format = &host_and_port_format, FIELD(struct http_settings, listen)},
    {0},
};

const struct key record_keys[] = {
    {"directory", KEY_PATH,
     "This names the directory into which the daemon writes the pcap files.",
     .required = true, FIELD(struct record_settings, directory)},
    {"file_mb", KEY_NUMBER,
     "This sets the size in MiB at which the daemon starts a new file. If half of total_mb is "
     "less, that applies instead.",
     .default_text = "64", .min = 0.01, .max = 2048, FIELD(struct record_settings, file_mb)},
    {"total_mb", KEY_NUMBER,
     "This limits the size of all the files together, in MiB. The daemon deletes the oldest file "
     "to make room.",
     .default_text = "1024", .min = 0.02, .max = 1048576, FIELD(struct record_settings, total_mb)},
    {0},
};

const struct key log_keys[] = {
    {"level", KEY_CHOICE,
     "This chooses the least urgent kind of line that the daemon logs.",
     .default_text = "info", .choices = log_level_names, FIELD(struct log_settings, level)},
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
