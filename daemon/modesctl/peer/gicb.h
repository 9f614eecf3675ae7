/* modesctl gicb: extracts transponder registers through any station. */
#ifndef DAEMON_MODESCTL_PEER_GICB_H
#define DAEMON_MODESCTL_PEER_GICB_H

#include "daemon/modesctl/base/command.h"

extern const struct command gicb_command;

#endif
