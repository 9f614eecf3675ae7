/* modesctl requests: the open requests, as a table. */
#ifndef DAEMON_MODESCTL_CONTROL_REQUESTS_H
#define DAEMON_MODESCTL_CONTROL_REQUESTS_H

#include "daemon/modesctl/base/command.h"

extern const struct command requests_command;

#endif
