/* The usual transponder registers, for people and for scripts. */
#ifndef DAEMON_MODESCTL_PEER_REGISTER_FIELDS_H
#define DAEMON_MODESCTL_PEER_REGISTER_FIELDS_H

#include "codec/target_report.h"

#include <jansson.h>
#include <stdio.h>

/*
 * A new object with the fields that the register marks as valid; a key ends in its unit, as in
 * "ground_speed_kt". NULL for any other register, and for contents that are not this register's.
 */
json_t *register_fields(uint8_t bds, const uint8_t data[MODE_S_REGISTER_SIZE]);

/* Prints such an object in words, a field to a line. */
void register_fields_print(FILE *stream, json_t *fields);

#endif
