/* modesctl interrogate: sends one CAT007 request to a station, and prints the exchange. */
#ifndef DAEMON_MODESCTL_PEER_INTERROGATE_H
#define DAEMON_MODESCTL_PEER_INTERROGATE_H

#include "daemon/modesctl/base/command.h"

extern const struct command interrogate_command;

#endif
