/* modesctl tracks: the station's tracks, as a table. */
#ifndef DAEMON_MODESCTL_CONTROL_TRACKS_H
#define DAEMON_MODESCTL_CONTROL_TRACKS_H

#include "daemon/modesctl/base/command.h"

extern const struct command tracks_command;

#endif
