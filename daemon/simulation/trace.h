/*
 * Writes what simulated stations send as a pcap file: UDP on port 8600, from and to 10.0.SAC.SIC.
 * Its times are the stations' UTC, from 1 January 1970 on.
 */
#ifndef DAEMON_SIMULATION_TRACE_H
#define DAEMON_SIMULATION_TRACE_H

#include "daemon/simulation/virtual_cluster.h"

/* NULL, with errno set, if it cannot be made. */
struct trace *trace_open(const char *path);

/* Without `to`, the block goes to the multicast group 239.0.SAC.SIC. */
void trace_block(struct trace *trace, const struct virtual_node *from,
                 const struct virtual_node *to, const uint8_t *block, size_t size);

/* 0, or the errno of the first failure to write. */
int trace_close(struct trace *trace);

#endif
