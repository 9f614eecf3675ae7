/* modesctl encode: reads JSON lines, and gathers their records into blocks. */
#ifndef DAEMON_MODESCTL_FILES_ENCODE_ENCODE_H
#define DAEMON_MODESCTL_FILES_ENCODE_ENCODE_H

#include "daemon/modesctl/base/command.h"

extern const struct command encode_command;

#endif
