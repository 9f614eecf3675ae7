/* modesctl broadcast: has any station send an uplink broadcast. */
#ifndef DAEMON_MODESCTL_PEER_BROADCAST_H
#define DAEMON_MODESCTL_PEER_BROADCAST_H

#include "daemon/modesctl/base/command.h"

extern const struct command broadcast_command;

#endif
