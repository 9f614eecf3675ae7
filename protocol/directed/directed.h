/*
 * Directed interrogation (CAT007), as those who watch a station see it.
 *
 * A client asks about a position, a window, a track or an address. The request is acknowledged or
 * rejected at once, carried out in one pass of the beam, and closed with Finished and Completed.
 *
 * Clients are peers (protocol/peer.h), and station_visit_requests() lists the open requests.
 */
#ifndef PROTOCOL_DIRECTED_DIRECTED_H
#define PROTOCOL_DIRECTED_DIRECTED_H

#include <stddef.h>
#include <stdint.h>

/* What station_service() returns for SERVICE_DIRECTED. */
struct directed;

struct directed_status {
    size_t clients, open_requests;
    size_t accepted_in_last_scan, max_per_scan;
    uint64_t accepted, rejected, target_reports; /* since the function was turned on */
};

struct directed_status directed_status(const struct directed *directed);

#endif
