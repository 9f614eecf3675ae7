/* CAT018, edition 1.7: the data link between a station and its users. */
#ifndef CODEC_CATEGORIES_CAT018_H
#define CODEC_CATEGORIES_CAT018_H

#include "codec/asterix.h"
#include "codec/error.h"
#include "codec/target_report.h"

enum cat018_type {
    CAT018_ASSOCIATE_REQ = 0x00,
    CAT018_ASSOCIATE_RESP = 0x01,
    CAT018_RELEASE_REQ = 0x02,
    CAT018_RELEASE_RESP = 0x03,
    CAT018_ABORT_REQ = 0x04,
    CAT018_KEEP_ALIVE = 0x05,
    CAT018_AIRCRAFT_REPORT = 0x10,
    CAT018_AIRCRAFT_COMMAND = 0x11,
    CAT018_II_CODE_CHANGE = 0x12,
    CAT018_UPLINK_PACKET = 0x20,
    CAT018_CANCEL_UPLINK_PACKET = 0x21,
    CAT018_UPLINK_PACKET_ACK = 0x22,
    CAT018_DOWNLINK_PACKET = 0x23,
    CAT018_DATA_XON = 0x26,
    CAT018_DATA_XOFF = 0x27,
    CAT018_UPLINK_BROADCAST = 0x30,
    CAT018_CANCEL_UPLINK_BROADCAST = 0x31,
    CAT018_UPLINK_BROADCAST_ACK = 0x32,
    CAT018_DOWNLINK_BROADCAST = 0x34,
    CAT018_GICB_EXTRACTION = 0x40,
    CAT018_CANCEL_GICB_EXTRACTION = 0x41,
    CAT018_GICB_EXTRACTION_ACK = 0x42,
    CAT018_GICB_RESPONSE = 0x43,
};

enum cat018_cause {
    CAT018_CAUSE_ACCEPTED = 0,
    CAT018_CAUSE_REJECTED = 1,
    CAT018_CAUSE_CANCELLED = 2,
    CAT018_CAUSE_FINISHED = 3,
    CAT018_CAUSE_DELAYED = 4,
    CAT018_CAUSE_IN_PROGRESS = 5,
    CAT018_CAUSE_INVALID_RESULT = 6,
};

enum cat018_diag {
    CAT018_DIAG_NONE = 0,
    CAT018_DIAG_AIRCRAFT_EXIT = 1,
    CAT018_DIAG_INCORRECT_ADDRESS = 2,
    CAT018_DIAG_CANNOT_PROCESS = 3,
    CAT018_DIAG_INSUFFICIENT_CAPABILITY = 4,
    CAT018_DIAG_INVALID_LV = 5,
    CAT018_DIAG_DUPLICATE_NUMBER = 6,
    CAT018_DIAG_UNKNOWN_NUMBER = 7,
    CAT018_DIAG_T3_EXPIRED = 8,
    CAT018_DIAG_DELIVERY_EXPIRED = 9,
    CAT018_DIAG_UPLINK_DISABLED = 10,
};

/* I018/001. */
struct cat018_result {
    enum cat018_cause cause;
    enum cat018_diag diag;
};

/* I018/007. */
struct cat018_command {
    bool set_uplink, set_downlink;   /* UM, DM: whether UC and DC count */
    bool stop_uplink, stop_downlink; /* UC, DC */
};

/* I018/008. */
struct cat018_status {
    bool uplink_disabled_by_default, downlink_disabled_by_default; /* UDS, DDS */
    bool uplink_disabled, downlink_disabled;                       /* UCS, DCS */
    bool exited;                                                   /* EI */
    bool read_only;                                                /* IC */
};

/* I018/009: the items wanted in the next Aircraft_report. */
struct cat018_report_request {
    bool status, com, eca, cqf, cqf_method, position, cartesian; /* SR AR ER FR MR PR CR */
    bool callsign, mode_3a, speed, level, heading;               /* ID MA SP HG HD */
};

enum cat018_packet_type {
    CAT018_PACKET_SVC = 0,
    CAT018_PACKET_MSP = 1,
    CAT018_PACKET_ROUTE = 2,
};

/* I018/018. */
struct cat018_packet_properties {
    uint8_t priority;             /* PR: 0 to 31 */
    enum cat018_packet_type type; /* PT: the wire can also carry 3 */
};

enum {
    CAT018_MIN_PACKET = 2,
    CAT018_MAX_PACKET = 160,
    CAT018_DEFAULT_GICB_PRIORITY = 8, /* without I018/030 */
};

/* I018/019. Holds any size that the wire can, so that a station can refuse an illegal one. */
struct cat018_packet {
    uint8_t size; /* of the packet, without the length octet */
    uint8_t octets[254];
};

/* I018/021. */
struct cat018_broadcast_properties {
    uint8_t priority, power; /* 0 to 15 */
    uint8_t duration_s;
    uint32_t sectors; /* the lowest bit is sector 1, the first of 32 clockwise from north */
};

enum cat018_reply_destination {
    CAT018_REPLY_TO_DATA_LINK = 0,
    CAT018_REPLY_TO_SURVEILLANCE = 1,
    CAT018_REPLY_TO_BOTH = 2,
};

/* I018/030. */
struct cat018_gicb_properties {
    uint8_t priority;                          /* 0 to 31 */
    bool strict_period;                        /* PC */
    bool asynchronous_update;                  /* AU */
    bool no_extraction;                        /* NE */
    enum cat018_reply_destination destination; /* RD: the wire can also carry 3 */
};

struct cat018_message {
    struct {
        bool source, destination, type, result, time, ii_code, address, addresses, command, status;
        bool report_request, com, eca, cqf, cqf_method, position, cartesian, packet_number;
        bool packet_numbers, packet_properties, packet, broadcast_number, broadcast_properties;
        bool broadcast_prefix, broadcast, gicb_number, bds, gicb_period, gicb_data;
        bool gicb_properties, callsign, mode_3a, level, speed, heading;
    } has;
    uint16_t source, destination; /* 036, 037: SAC << 8 | SIC */
    enum cat018_type type;        /* 000 */
    struct cat018_result result;  /* 001 */
    double time_of_day_s;         /* 002 */
    struct {
        uint8_t previous, current;
    } ii_code;        /* 004 */
    uint32_t address; /* 005 */

    struct cat018_command command;               /* 007 */
    struct cat018_status status;                 /* 008 */
    struct cat018_report_request report_request; /* 009 */
    uint8_t com;                                 /* 010: the transponder's level less 1 */
    uint8_t eca[MODE_S_REGISTER_SIZE];           /* 011: register 10 */
    struct {
        bool on_ground;                  /* FS */
        uint8_t factor;                  /* 1 to 126; 0 method not supported, 127 undefined */
    } cqf;                               /* 012 */
    uint8_t cqf_method;                  /* 013 */
    struct polar_position position;      /* 014 */
    struct cartesian_position cartesian; /* 015 */
    char callsign[CALLSIGN_SIZE];        /* 031 */
    struct reply_code mode_3a;           /* 032 */
    struct reported_level level;         /* 033 */
    double speed_nm_s;                   /* 034 */
    double heading_deg;                  /* 035 */

    uint32_t packet_number;                            /* 016 */
    struct cat018_packet_properties packet_properties; /* 018 */
    struct cat018_packet packet;                       /* 019 */

    uint32_t broadcast_number;                               /* 020 */
    struct cat018_broadcast_properties broadcast_properties; /* 021 */
    uint32_t broadcast_prefix;                               /* 022: 27 bits */
    uint8_t broadcast[MODE_S_REGISTER_SIZE];                 /* 023 */

    uint32_t gicb_number;                          /* 025 */
    uint8_t bds;                                   /* 027 */
    uint16_t gicb_period_s;                        /* 028 */
    uint8_t gicb_data[MODE_S_REGISTER_SIZE];       /* 029 */
    struct cat018_gicb_properties gicb_properties; /* 030 */

    uint8_t address_count; /* 006 */
    uint32_t addresses[ASTERIX_MAX_REPEATS];
    uint8_t packet_number_count; /* 017 */
    uint32_t packet_numbers[ASTERIX_MAX_REPEATS];
};

/* See asterix_decode(), asterix_encode() and asterix_check(). */
void cat018_decode(const struct asterix_record *record, struct cat018_message *message);
size_t cat018_encode(const struct cat018_message *message, uint8_t *block, size_t capacity);
bool cat018_check(const struct cat018_message *message, struct asterix_error *error);

#endif
