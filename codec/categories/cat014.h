/* CAT014, the FAA's: reports of cooperative surface surveillance to a fusion server. */
#ifndef CODEC_CATEGORIES_CAT014_H
#define CODEC_CATEGORIES_CAT014_H

#include "codec/asterix.h"
#include "codec/target_report.h"

/* TYP of I014/020. */
enum cat014_target_type {
    CAT014_ATCRBS_MULTILATERATION = 0,
    CAT014_MODE_S_MULTILATERATION = 1,
    CAT014_ADSB_VEHICLE = 2,
    CAT014_ADSB_AIRCRAFT = 3,
};

/* FRM of I014/100. */
enum cat014_firmness {
    CAT014_DROP = 0,
    CAT014_TENTATIVE = 1,
    CAT014_INITIATING = 2,
    CAT014_FIRM = 3,
};

/* East and north of the tower: from -32,768 to 32,767. */
struct cat014_position {
    double x_ft, y_ft;
};

struct cat014_report {
    struct {
        bool source, time, descriptor, position, mode_3a, altitude, receivers, address, callsign;
        bool tracker, tracked_position, track_number, tracked_altitude;
    } has;
    uint8_t source; /* 010: a SIC alone */
    /* 140. Encoding takes the time of day; what decoding gives goes through cat014_time_near(). */
    double time_of_day_s;
    struct {
        enum cat014_target_type type; /* TYP */
        bool differential;            /* DFC */
        bool test;                    /* TST */
        bool on_ground;               /* GBS */
        bool solved_in_3d;            /* MLS */
        bool corrupted;               /* CRP */
    } descriptor;                     /* 020 */
    struct cat014_position position;  /* 045 */
    struct reply_code mode_3a;        /* 070 */
    struct {
        bool gnss; /* R: otherwise barometric */
        double feet;
    } altitude;                   /* 090 */
    uint16_t receivers;           /* 190: the lowest bit is receiver 1 */
    uint32_t address;             /* 220 */
    char callsign[CALLSIGN_SIZE]; /* 240 */
    struct {
        enum cat014_firmness firmness;       /* FRM */
        bool manoeuvring, doubtful, coasted; /* MAN, DOU, CST */
    } tracker;                               /* 100 */
    struct cat014_position tracked_position; /* 046 */
    uint16_t track_number;                   /* 161: 12 bits */
    double tracked_altitude_ft;              /* 092 */
};

/* See asterix_decode() and asterix_encode(). */
void cat014_decode(const struct asterix_record *record, struct cat014_report *report);
size_t cat014_encode(const struct cat014_report *report, uint8_t *block, size_t capacity);

/*
 * I014/140 holds the milliseconds since midnight modulo 2^24. Of the times of day that are sent as
 * `decoded_s`, returns the nearest to the time of day `clock_s`, also across midnight.
 */
double cat014_time_near(double decoded_s, double clock_s);

#endif
