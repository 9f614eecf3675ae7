/* Each node's mode and state over one run, with the scripted events and the worst gaps. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_REPORT_STATE_TIMELINE_H
#define DAEMON_MODESCTL_FILES_SIMULATE_REPORT_STATE_TIMELINE_H

#include <jansson.h>
#include <stdio.h>

void state_timeline_write(FILE *page, const json_t *run);

#endif
