/* modesctl simulate: runs a scenario, with one seed or many, and tells what came of it. */
#ifndef DAEMON_MODESCTL_FILES_SIMULATE_SIMULATE_H
#define DAEMON_MODESCTL_FILES_SIMULATE_SIMULATE_H

#include "daemon/modesctl/base/command.h"

extern const struct command simulate_command;

#endif
