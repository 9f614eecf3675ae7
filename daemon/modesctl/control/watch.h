/* modesctl watch: the daemon's live traffic, which is decoded and filtered here. */
#ifndef DAEMON_MODESCTL_CONTROL_WATCH_H
#define DAEMON_MODESCTL_CONTROL_WATCH_H

#include "daemon/modesctl/base/command.h"

extern const struct command watch_command;

#endif
