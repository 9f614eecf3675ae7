/* modesctl decode: any recording to JSON lines. */
#ifndef DAEMON_MODESCTL_FILES_DECODE_DECODE_H
#define DAEMON_MODESCTL_FILES_DECODE_DECODE_H

#include "daemon/modesctl/base/command.h"

extern const struct command decode_command;

#endif
