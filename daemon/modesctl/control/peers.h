/* modesctl peers: the configured peers, as a table. */
#ifndef DAEMON_MODESCTL_CONTROL_PEERS_H
#define DAEMON_MODESCTL_CONTROL_PEERS_H

#include "daemon/modesctl/base/command.h"

extern const struct command peers_command;

#endif
