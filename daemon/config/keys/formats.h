/* The forms of text that keys take. Each has one spelling, so that equal configs print alike. */
#ifndef DAEMON_CONFIG_KEYS_FORMATS_H
#define DAEMON_CONFIG_KEYS_FORMATS_H

#include "daemon/config/parsing/key.h"

/* The ranges that several tables share. */
#define LATITUDE_RANGE .min = -90, .max = 90
#define LONGITUDE_RANGE .min = -180, .max = 180
#define HEIGHT_RANGE .min = -500, .max = 10000
#define SCAN_PERIOD_RANGE .min = 0.25, .max = 20

/* These stand for a number too. */
extern const struct text_format node_format;    /* "20/1" */
extern const struct text_format address_format; /* "3C6586" */
extern const struct text_format code_format;    /* "7700" */
extern const struct text_format mode_1_format;  /* "73" */
extern const struct text_format bds_format;     /* "40" */

extern const struct text_format callsign_format;
extern const struct text_format register_format; /* 7 octets in hex */
extern const struct text_format packet_format;   /* up to SENSOR_PACKET_MAX of them */

#endif
