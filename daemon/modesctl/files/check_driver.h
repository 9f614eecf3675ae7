/* modesctl check-driver: exercises a sensor driver, and reports which rules it breaks. */
#ifndef DAEMON_MODESCTL_FILES_CHECK_DRIVER_H
#define DAEMON_MODESCTL_FILES_CHECK_DRIVER_H

#include "daemon/modesctl/base/command.h"

extern const struct command check_driver_command;

#endif
