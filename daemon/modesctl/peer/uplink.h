/* modesctl uplink: sends packets to an aircraft through any station. */
#ifndef DAEMON_MODESCTL_PEER_UPLINK_H
#define DAEMON_MODESCTL_PEER_UPLINK_H

#include "daemon/modesctl/base/command.h"

extern const struct command uplink_command;

#endif
