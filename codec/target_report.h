/*
 * A target report: the items that CAT048 and CAT007 share, as plain values.
 *
 * The numbers in the comments are the items', the same in both categories, and names in capitals
 * are the standard's fields. A member counts only while its flag in `has` is set, so start from a
 * zeroed structure. Sensor drivers are built against this layout: it never changes within one
 * version of the driver interface.
 */
#ifndef CODEC_TARGET_REPORT_H
#define CODEC_TARGET_REPORT_H

#include <stdbool.h>
#include <stdint.h>

enum {
    ASTERIX_MAX_REPEATS = 255, /* entries in a repetitive item */
    MODE_S_REGISTER_SIZE = 7,  /* octets in a register, or in any Comm-A or Comm-B message */
    /*
     * Eight characters and a NUL, without trailing spaces. Aircraft should use only A to Z, 0 to 9
     * and space; the other 6-bit codes appear as the rest of ASCII from ' ' to '_', code 0 as '@'.
     */
    CALLSIGN_SIZE = 9,
};

/* A Mode 1, 2 or 3/A code. */
struct reply_code {
    bool not_validated; /* V */
    bool garbled;       /* G */
    bool not_extracted; /* L: from the track, not from this scan's reply */
    uint16_t code;      /* reads right in octal: 07700 */
};

struct reported_level {
    bool not_validated;  /* V */
    bool garbled;        /* G */
    double flight_level; /* hundreds of feet; may be negative */
};

/* Slant range, and azimuth clockwise from the radar's north. */
struct polar_position {
    double rho_nm, theta_deg;
};

/* East and north of the radar. */
struct cartesian_position {
    double x_nm, y_nm;
};

/* Ground speed, and heading from north at the aircraft. */
struct polar_velocity {
    double speed_nm_s, heading_deg;
};

/* Runs clockwise from `theta_start_deg`, so it may span north. */
struct polar_window {
    double rho_start_nm, rho_end_nm;
    double theta_start_deg, theta_end_deg;
};

struct mode_s_register {
    uint8_t bds; /* 0x40 for register 4,0; 0 for a Comm-B broadcast */
    uint8_t data[MODE_S_REGISTER_SIZE];
};

/* TYP of item 020. */
enum detection_type {
    DETECTION_NONE = 0,
    DETECTION_PSR = 1,
    DETECTION_SSR = 2,
    DETECTION_SSR_PSR = 3,
    DETECTION_ALL_CALL = 4,
    DETECTION_ROLL_CALL = 5,
    DETECTION_ALL_CALL_PSR = 6,
    DETECTION_ROLL_CALL_PSR = 7,
};

/* A value that means something only if its element is populated (EP). */
struct populated_value {
    bool populated;
    uint8_t value;
};

/* Item 020. */
struct target_descriptor {
    enum detection_type type; /* TYP */
    bool simulated;           /* SIM */
    bool second_chain;        /* RDP */
    bool spi;                 /* SPI: special position identification */
    bool field_monitor;       /* RAB */

    bool test;                    /* TST */
    bool extended_range;          /* ERR */
    bool x_pulse;                 /* XPP */
    bool military_emergency;      /* ME */
    bool military_identification; /* MI */
    uint8_t mode_4;               /* FOE/FRI: 0 not asked, 1 friendly, 2 unknown, 3 no reply */

    /* The second to fifth extents, under the standard's names. */
    struct populated_value adsb, scn, pai;
    struct populated_value acasxv, poxpr;
    struct populated_value poact, dtfxpr, dtfact;
    struct populated_value irmxpr, irmact;
};

/* Codes of item 030. Any code up to 127 passes through; later editions assign 19 to 37. */
enum warning_code {
    WARNING_REFLECTION = 1,
    WARNING_SIDELOBE = 2,
    WARNING_SPLIT_PLOT = 3,
    WARNING_SECOND_TIME_AROUND = 4,
    WARNING_ANGEL = 5,
    WARNING_VEHICLE = 6,
    WARNING_FIXED_PSR_PLOT = 7,
    WARNING_SLOW_PSR_TARGET = 8,
    WARNING_LOW_QUALITY_PSR_PLOT = 9,
    WARNING_PHANTOM_SSR_PLOT = 10,
    WARNING_MODE_3A_MISMATCH = 11,
    WARNING_ABNORMAL_ALTITUDE = 12,
    WARNING_IN_CLUTTER = 13,
    WARNING_ZERO_DOPPLER = 14,
    WARNING_TRANSPONDER_ANOMALY = 15,
    WARNING_DUPLICATED_ADDRESS = 16,
    WARNING_ERROR_CORRECTED = 17,
    WARNING_UNDECODABLE_ALTITUDE = 18,

    /* CAT007 only: ambiguous acknowledges, then reasons to reject. */
    WARNING_OVERLAPPING_WINDOWS = 64,
    WARNING_SAME_ADDRESS = 65,
    WARNING_SAME_TRACK_NUMBER = 66,
    WARNING_UNABLE_TO_PROCESS = 67,
    WARNING_TOO_MANY_REQUESTS = 68,
    WARNING_DUPLICATED_REQUEST = 69,
};

/* Item 085, which CAT048 does not carry. */
struct mode_5_report {
    struct {
        bool summary, identity, position, altitude, extended_mode_1, time_offset, x_pulses;
    } has;
    struct {
        bool m5, id, da, m1, m2, m3, mc;
    } summary; /* SUM */
    struct {
        uint16_t pin;
        uint8_t national_origin, mission;
    } identity; /* PMN */
    struct {
        double latitude_deg, longitude_deg;
    } position; /* POS */
    struct {
        bool in_25_ft_steps;
        double height_ft;
    } altitude;                        /* GA */
    struct reply_code extended_mode_1; /* EM1 */
    double time_offset_s;              /* TOS */
    struct {
        bool x5, xc, x3, x2, x1;
    } x_pulses; /* XP */
};

/* Item 100. Both sets of pulses are C1 A1 C2 A2 C4 A4 B1 D1 B2 D2 B4 D4, from bit 11 down. */
struct mode_c_reply {
    bool not_validated, garbled;
    uint16_t gray_code;
    uint16_t low_quality;
};

struct raw_doppler {
    uint16_t speed_m_s, ambiguity_m_s, frequency_mhz; /* DOP, AMB, FRQ */
};

/* Item 120. */
struct doppler_speed {
    struct {
        bool calculated, raw;
    } has;
    bool doubtful;          /* D */
    int16_t calculated_m_s; /* CAL */
    uint8_t raw_count;
    struct raw_doppler raw[ASTERIX_MAX_REPEATS];
};

/* Item 130. */
struct plot_characteristics {
    struct {
        bool ssr_runlength, ssr_replies, ssr_amplitude, psr_runlength, psr_amplitude;
        bool range_difference, azimuth_difference;
    } has;
    double ssr_runlength_deg;      /* SRL */
    uint8_t ssr_replies;           /* SRR */
    int8_t ssr_amplitude_dbm;      /* SAM */
    double psr_runlength_deg;      /* PRL */
    int8_t psr_amplitude_dbm;      /* PAM */
    double range_difference_nm;    /* RPD: PSR less SSR */
    double azimuth_difference_deg; /* APD */
};

/* RAD of item 170. */
enum track_sensors {
    TRACK_SENSORS_COMBINED = 0,
    TRACK_SENSORS_PSR = 1,
    TRACK_SENSORS_SSR = 2, /* or Mode S */
    TRACK_SENSORS_INVALID = 3,
};

/* CDM of item 170. */
enum vertical_trend {
    TREND_LEVEL = 0,
    TREND_CLIMBING = 1,
    TREND_DESCENDING = 2,
    TREND_UNKNOWN = 3,
};

/* Item 170. */
struct track_status {
    bool tentative;             /* CNF */
    enum track_sensors sensors; /* RAD */
    bool doubtful;              /* DOU */
    bool manoeuvring;           /* MAH */
    enum vertical_trend trend;  /* CDM */

    bool ended;     /* TRE */
    bool ghost;     /* GHO */
    bool supported; /* SUP: kept alive by a neighbour's data */
    bool projected; /* TCC: x and y are corrected for slant range */
};

/* Item 210: standard deviations. */
struct track_quality {
    double x_nm, y_nm, speed_nm_s, heading_deg;
};

/* STAT of item 230. */
enum flight_status {
    FLIGHT_STATUS_AIRBORNE = 0,
    FLIGHT_STATUS_ON_GROUND = 1,
    FLIGHT_STATUS_ALERT_AIRBORNE = 2,
    FLIGHT_STATUS_ALERT_ON_GROUND = 3,
    FLIGHT_STATUS_ALERT_SPI = 4,
    FLIGHT_STATUS_SPI = 5,
    FLIGHT_STATUS_UNKNOWN = 7,
};

/* Item 230. */
struct transponder_capability {
    uint8_t com;               /* COM: the transponder's level less 1 */
    enum flight_status status; /* STAT */
    bool ii_only;              /* SI: cannot work with SI codes */
    bool specific_services;    /* MSSC */
    bool altitude_25_ft;       /* ARC */
    bool identification;       /* AIC */
    uint8_t b1a, b1b;          /* bit 16, and bits 37 to 40, of register 10 */
};

/* About 4 KiB, nearly all of it the lists: keep what is needed rather than a copy per track. */
struct target_report {
    struct {
        bool descriptor, warnings, position, cartesian, mode_2, mode_1, mode_2_confidence;
        bool mode_1_confidence, mode_3a, mode_3a_confidence, mode_5, level, mode_c, height_3d;
        bool doppler, plot, time, track_number, track_status, velocity, track_quality, address;
        bool capability, callsign, registers, advisory;
    } has;

    struct target_descriptor descriptor;      /* 020 */
    struct polar_position position;           /* 040: measured */
    struct cartesian_position cartesian;      /* 042: calculated */
    struct reply_code mode_2;                 /* 050 */
    struct reply_code mode_1;                 /* 055: five bits, A4 A2 A1 B2 B1 */
    uint16_t mode_2_confidence;               /* 060: a bit for each pulse of low quality */
    uint8_t mode_1_confidence;                /* 065 */
    struct reply_code mode_3a;                /* 070 */
    uint16_t mode_3a_confidence;              /* 080 */
    struct mode_5_report mode_5;              /* 085 */
    struct reported_level level;              /* 090 */
    struct mode_c_reply mode_c;               /* 100 */
    double height_3d_ft;                      /* 110 */
    struct plot_characteristics plot;         /* 130 */
    double time_of_day_s;                     /* 140: UTC; a real radar's may exceed 86,400 */
    uint16_t track_number;                    /* 161: 12 bits */
    struct track_status track_status;         /* 170 */
    struct polar_velocity velocity;           /* 200 */
    struct track_quality track_quality;       /* 210 */
    uint32_t address;                         /* 220 */
    struct transponder_capability capability; /* 230 */
    char callsign[CALLSIGN_SIZE];             /* 240 */
    uint8_t advisory[MODE_S_REGISTER_SIZE];   /* 260: register 30 */

    uint8_t warning_count; /* 030: each an enum warning_code */
    uint8_t warnings[ASTERIX_MAX_REPEATS];
    uint8_t register_count; /* 250 */
    struct mode_s_register registers[ASTERIX_MAX_REPEATS];
    struct doppler_speed doppler; /* 120 */
};

#endif
