/*
 * The usual transponder registers, to and from engineering units.
 *
 * A value with a flag in `has` counts only while that status bit is set; otherwise it is sent, and
 * decoded, as 0. Encoding rounds, wraps directions and saturates the rest. Decoding trusts the
 * caller about which register it holds; those that begin with their own number return whether it
 * is there.
 */
#ifndef CODEC_BDS_H
#define CODEC_BDS_H

#include "codec/target_report.h"

enum bds_number {
    BDS_DATA_LINK_CAPABILITY = 0x10,
    BDS_GICB_CAPABILITY = 0x17,
    BDS_IDENTIFICATION = 0x20,
    BDS_ADVISORY = 0x30,
    BDS_VERTICAL_INTENTION = 0x40,
    BDS_TRACK_AND_TURN = 0x50,
    BDS_HEADING_AND_SPEED = 0x60,
};

/* Data link capability. The comments give bit numbers, from 1 at the top. */
struct bds10 {
    bool continues;             /* 9: in register 11 */
    bool overlay_command;       /* 15 */
    bool acas_operating;        /* 16: B1A of item 230 */
    uint8_t subnetwork_version; /* 17 to 23 */
    bool enhanced_protocol;     /* 24: a level 5 transponder */
    bool specific_services;     /* 25 */
    uint8_t uplink_elm;         /* 26 to 28: throughput class, 0 for none */
    uint8_t downlink_elm;       /* 29 to 32 */
    bool identification;        /* 33 */
    bool squitter;              /* 34 */
    bool si_codes;              /* 35 */
    bool gicb_report_toggle;    /* 36: flips when register 17 changes */
    uint8_t acas_capability;    /* 37 to 40: B1B of item 230 */
    uint16_t dte_status;        /* 41 to 56 */
};

enum {
    BDS17_MAX_REGISTERS = 27
};

/* The common registers that hold data. Encoding passes over those that have no bit in it. */
struct bds17 {
    uint8_t count;
    uint8_t registers[BDS17_MAX_REGISTERS];
};

struct bds20 {
    char callsign[CALLSIGN_SIZE];
};

/* The top bits of ARA, as they read while BDS30_ARA_ONE_SENSE is set. */
enum bds30_ara {
    BDS30_ARA_ONE_SENSE = 1 << 13, /* one threat, or all are passed on the same side */
    BDS30_ARA_CORRECTIVE = 1 << 12,
    BDS30_ARA_DOWNWARD = 1 << 11,
    BDS30_ARA_INCREASED_RATE = 1 << 10,
    BDS30_ARA_SENSE_REVERSAL = 1 << 9,
    BDS30_ARA_ALTITUDE_CROSSING = 1 << 8,
    BDS30_ARA_POSITIVE = 1 << 7, /* climb or descend, rather than a limit on vertical speed */
};

enum bds30_threat {
    BDS30_THREAT_UNIDENTIFIED = 0,
    BDS30_THREAT_BY_ADDRESS = 1,
    BDS30_THREAT_BY_POSITION = 2,
};

/* ACAS resolution advisory. */
struct bds30 {
    uint16_t ara;          /* active advisories: 14 bits, see enum bds30_ara */
    uint8_t rac;           /* from the top of 4 bits: do not pass below, above; turn left, right */
    bool terminated;       /* RAT */
    bool multiple_threats; /* MTE */
    enum bds30_threat threat; /* TTI */
    uint32_t threat_address;  /* with BDS30_THREAT_BY_ADDRESS */

    /* With BDS30_THREAT_BY_POSITION. */
    struct {
        bool threat_altitude, threat_range, threat_bearing;
    } has;
    double threat_altitude_ft; /* in steps of 100 ft */
    double threat_range_nm;    /* in steps of 0.1 NM; 12.6 stands for anything farther */
    double threat_bearing_deg; /* from own heading: the middle of a sector of 6 degrees */
};

/* Selected vertical intention. */
struct bds40 {
    struct {
        bool mcp_altitude, fms_altitude, pressure_setting, modes, target_source;
    } has;
    double mcp_altitude_ft, fms_altitude_ft;
    double pressure_setting_hpa;
    bool vnav, altitude_hold, approach; /* the modes */
    uint8_t target_source;              /* 0 unknown, 1 present altitude, 2 MCP or FCU, 3 FMS */
};

/* Track and turn. Right wing down and turning right are positive. */
struct bds50 {
    struct {
        bool roll, track, ground_speed, track_rate, true_airspeed;
    } has;
    double roll_deg;
    double track_deg; /* true, from 0 up to 360 */
    double ground_speed_kt;
    double track_rate_deg_s;
    double true_airspeed_kt;
};

/* Heading and speed. */
struct bds60 {
    struct {
        bool heading, indicated_airspeed, mach, barometric_rate, inertial_rate;
    } has;
    double heading_deg; /* magnetic, from 0 up to 360 */
    double indicated_airspeed_kt;
    double mach;
    double barometric_rate_ft_min, inertial_rate_ft_min;
};

bool bds10_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds10 *values);
void bds17_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds17 *values);
bool bds20_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds20 *values);
bool bds30_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds30 *values);
void bds40_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds40 *values);
void bds50_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds50 *values);
void bds60_decode(const uint8_t data[MODE_S_REGISTER_SIZE], struct bds60 *values);

void bds10_encode(const struct bds10 *values, uint8_t data[MODE_S_REGISTER_SIZE]);
void bds17_encode(const struct bds17 *values, uint8_t data[MODE_S_REGISTER_SIZE]);
void bds20_encode(const struct bds20 *values, uint8_t data[MODE_S_REGISTER_SIZE]);
void bds30_encode(const struct bds30 *values, uint8_t data[MODE_S_REGISTER_SIZE]);
void bds40_encode(const struct bds40 *values, uint8_t data[MODE_S_REGISTER_SIZE]);
void bds50_encode(const struct bds50 *values, uint8_t data[MODE_S_REGISTER_SIZE]);
void bds60_encode(const struct bds60 *values, uint8_t data[MODE_S_REGISTER_SIZE]);

/* Whether register 30 tells of an advisory that is active or has just ended. */
bool bds30_holds_advisory(const uint8_t data[MODE_S_REGISTER_SIZE]);

#endif
