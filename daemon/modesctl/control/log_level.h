/* modesctl log-level: shows or changes the level of the daemon's log. */
#ifndef DAEMON_MODESCTL_CONTROL_LOG_LEVEL_H
#define DAEMON_MODESCTL_CONTROL_LOG_LEVEL_H

#include "daemon/modesctl/base/command.h"

extern const struct command log_level_command;

#endif
