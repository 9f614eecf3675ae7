/* What a station tells a data link user, on stdout: in words, or as one line of JSON. */
#ifndef DAEMON_MODESCTL_PEER_DATALINK_PRINT_H
#define DAEMON_MODESCTL_PEER_DATALINK_PRINT_H

#include "codec/categories/cat018.h"

/* The answer to `request`, which has this number. For a Downlink_packet they are NULL and 0. */
void datalink_print(const struct cat018_message *message, const struct cat018_message *request,
                    unsigned number, bool json);

const char *datalink_diag_text(enum cat018_diag diag);

#endif
