/* CAT007: directed interrogation. Edition 1.2, with the fields that later editions add. */
#ifndef CODEC_CATEGORIES_CAT007_H
#define CODEC_CATEGORIES_CAT007_H

#include "codec/asterix.h"
#include "codec/error.h"
#include "codec/target_report.h"

/* Types 0 to 4 use the downlink UAP, and the requests the uplink UAP. */
enum cat007_type {
    CAT007_ACKNOWLEDGE = 0,
    CAT007_REJECT = 1,
    CAT007_FINISHED = 2,
    CAT007_COMPLETED = 3,
    CAT007_TARGET_REPORT = 4,
    CAT007_POSITION_REQUEST = 5,
    CAT007_WINDOW_REQUEST = 6,
    CAT007_TRACK_REQUEST = 7,
    CAT007_BDS_REQUEST = 8,
};

/* The modes of I007/415. The standard counts its bits from 1; bit 23 is spare. */
enum cat007_mode {
    CAT007_MODE_M1 = 1 << 0,
    CAT007_MODE_M2 = 1 << 1,
    CAT007_MODE_M3A = 1 << 2,
    CAT007_MODE_M4 = 1 << 3,
    CAT007_MODE_MB = 1 << 4,
    CAT007_MODE_MC = 1 << 5,
    CAT007_MODE_MD = 1 << 6,
    CAT007_MODE_M3S = 1 << 7, /* intermodes with a long P4, which Mode S answers too */
    CAT007_MODE_MCS = 1 << 8,
    CAT007_MODE_M3O = 1 << 9, /* intermodes with a short P4, which Mode S ignores */
    CAT007_MODE_MCO = 1 << 10,
    CAT007_MODE_SM1 = 1 << 11, /* Mode 4 supermodes */
    CAT007_MODE_SM2 = 1 << 12,
    CAT007_MODE_SM3A = 1 << 13,
    CAT007_MODE_SMC = 1 << 14,
    CAT007_MODE_M4S = 1 << 15,
    CAT007_MODE_MS = 1 << 16,   /* all-call, UF11 */
    CAT007_MODE_CM3A = 1 << 17, /* UF11, then Mode 3/A */
    CAT007_MODE_CMC = 1 << 18,  /* UF11, then Mode C */
    CAT007_MODE_RCMC = 1 << 19, /* roll-call, UF4 */
    CAT007_MODE_RCMA = 1 << 20, /* roll-call, UF5 */
    CAT007_MODE_M5 = 1 << 21,
    CAT007_MODE_SM51 = 1 << 23, /* Mode 5 supermodes */
    CAT007_MODE_SM52 = 1 << 24,
    CAT007_MODE_SM53 = 1 << 25,
    CAT007_MODE_SM5C = 1 << 26,
    CAT007_MODE_SM54 = 1 << 27,
    CAT007_MODE_SM5S = 1 << 28,
    CAT007_MODE_M5S = 1 << 29,
};

/* I007/415. A valid request has exactly one of the two subfields; the codec carries any. */
struct cat007_modes {
    struct {
        bool pattern, mip_number; /* RIM, MIPT */
    } has;
    uint32_t pattern;          /* of enum cat007_mode */
    bool lockout_override;     /* LO */
    uint8_t reply_probability; /* MS PROB: one all-call in 2^n is answered */
    uint8_t mode_5_format;     /* M5 FORMAT */
    uint8_t mode_4_code;       /* M4CS: 0 code A, 1 code B, 2 the sensor's choice */
    uint8_t mip_number;
};

enum cat007_lockout {
    CAT007_NO_LOCKOUT = 0,
    CAT007_LOCKOUT_USED = 1,
    CAT007_LOCKOUT_OVERRIDDEN = 2,
};

/* I007/450. The counts are of interrogations made for the request. */
struct cat007_result {
    struct {
        bool truncation, mode_4, mode_5, all_call, mark_x, selective;
    } has;
    struct {
        bool not_executed;         /* N */
        bool truncated;            /* T */
        bool activated;            /* A: at least once */
        bool activated_throughout; /* C */
    } truncation;
    uint8_t mode_4_count, mode_5_count;
    enum cat007_lockout lockout; /* goes with all_call_count */
    uint8_t all_call_count, mark_x_count, selective_count;
};

struct cat007_message {
    struct {
        bool source, destination, type, request, modes, window, bds_codes, result;
    } has;
    uint16_t source, destination; /* 010, 025: SAC << 8 | SIC */
    enum cat007_type type;        /* 410 */
    struct {
        bool priority;
        uint16_t number;
    } request;                  /* 400 */
    struct cat007_modes modes;  /* 415 */
    struct polar_window window; /* 420 */
    uint8_t bds_count;          /* 440 */
    uint8_t bds_codes[ASTERIX_MAX_REPEATS];
    struct cat007_result result; /* 450 */

    /* Also holds every message's time, an answer's warnings, and what a request aims at. */
    struct target_report target;
};

/* See asterix_decode(), asterix_encode() and asterix_check(). */
void cat007_decode(const struct asterix_record *record, struct cat007_message *message);
size_t cat007_encode(const struct cat007_message *message, uint8_t *block, size_t capacity);
bool cat007_check(const struct cat007_message *message, struct asterix_error *error);

#endif
