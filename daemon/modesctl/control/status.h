/* modesctl status: the station at a glance. */
#ifndef DAEMON_MODESCTL_CONTROL_STATUS_H
#define DAEMON_MODESCTL_CONTROL_STATUS_H

#include "daemon/modesctl/base/command.h"

extern const struct command status_command;

#endif
