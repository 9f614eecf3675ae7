/* CAT007 messages in words. */
#ifndef DAEMON_MODESCTL_PEER_INTERROGATE_PRINT_H
#define DAEMON_MODESCTL_PEER_INTERROGATE_PRINT_H

#include "codec/categories/cat007.h"

#include <stdio.h>

/* Writes a line for a message of any type, and one more for each register in it. */
void interrogate_print(const struct cat007_message *message, FILE *out);

#endif
