/* CAT017, edition 1.3: surveillance co-ordination among the nodes of a cluster. */
#ifndef CODEC_CATEGORIES_CAT017_H
#define CODEC_CATEGORIES_CAT017_H

#include "codec/asterix.h"
#include "codec/error.h"
#include "codec/target_report.h"

enum cat017_type {
    CAT017_NETWORK_INFORMATION = 0,
    CAT017_TRACK_DATA = 10,
    CAT017_TRACK_DATA_REQUEST = 20,
    CAT017_TRACK_DATA_STOP = 21,
    CAT017_CANCEL_TRACK_DATA = 22,
    CAT017_TRACK_DATA_STOP_ACK = 23,
    CAT017_CHANGE_OVER = 30,
    CAT017_CHANGE_OVER_FINAL = 31,
    CAT017_CHANGE_OVER_REPLY = 32,
    CAT017_CHANGE_OVER_FINAL_REPLY = 33,
    CAT017_MOVE = 110,
    CAT017_MOVE_ACK = 111,
};

/* CA of I017/230. */
enum cat017_ca {
    CAT017_CA_SURVEILLANCE_ONLY = 0,
    CAT017_CA_ON_GROUND = 4,
    CAT017_CA_AIRBORNE = 5,
    CAT017_CA_AIRBORNE_OR_ON_GROUND = 6,
    CAT017_CA_DOWNLINK_OR_ALERT = 7,
};

struct cat017_message {
    struct {
        bool source, destination, type, nodes, address, drn, time, position, mode_3a, level;
        bool velocity, capability, track_status, addresses, state;
    } has;
    uint16_t source, destination; /* 010, 012: SAC << 8 | SIC */
    enum cat017_type type;        /* 000 */
    uint32_t address;             /* 220 */
    uint16_t drn;                 /* 221: tells apart aircraft with one address */
    double time_of_day_s;         /* 140 */
    struct {
        double latitude_deg, longitude_deg;
    } position;                     /* 045 */
    struct reply_code mode_3a;      /* 070 */
    struct reported_level level;    /* 050 */
    struct polar_velocity velocity; /* 200 */
    struct {
        uint8_t ca;   /* an enum cat017_ca */
        bool ii_only; /* SI */
    } capability;     /* 230 */
    struct {
        bool coasted;         /* CST */
        bool level_predicted; /* FLT */
    } track_status;           /* 240: never sent with both flags clear, whatever `has` says */
    uint8_t state;            /* 360 */

    uint8_t node_count; /* 350 */
    uint16_t nodes[ASTERIX_MAX_REPEATS];
    uint8_t address_count; /* 210 */
    uint32_t addresses[ASTERIX_MAX_REPEATS];
};

/* See asterix_decode(), asterix_encode() and asterix_check(). */
void cat017_decode(const struct asterix_record *record, struct cat017_message *message);
size_t cat017_encode(const struct cat017_message *message, uint8_t *block, size_t capacity);
bool cat017_check(const struct cat017_message *message, struct asterix_error *error);

#endif
