/*
 * modesctl decode: any recording to JSON lines.
 *
 * Lines are built in one buffer, which is written when it is full and whenever the input has
 * nothing ready: large writes for a file, and no delay on a live pipe.
 */
#ifndef DAEMON_MODESCTL_FILES_DECODE_DECODE_H
#define DAEMON_MODESCTL_FILES_DECODE_DECODE_H

#include "daemon/modesctl/base/command.h"

extern const struct command decode_command;

#endif
