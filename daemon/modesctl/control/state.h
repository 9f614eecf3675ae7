/* modesctl state: holds a controller's cluster in a state, or lets it choose. */
#ifndef DAEMON_MODESCTL_CONTROL_STATE_H
#define DAEMON_MODESCTL_CONTROL_STATE_H

#include "daemon/modesctl/base/command.h"

extern const struct command state_command;

#endif
