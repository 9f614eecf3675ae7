/* modesctl reload: makes the daemon read its config again. */
#ifndef DAEMON_MODESCTL_CONTROL_RELOAD_H
#define DAEMON_MODESCTL_CONTROL_RELOAD_H

#include "daemon/modesctl/base/command.h"

extern const struct command reload_command;

#endif
