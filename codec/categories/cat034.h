/* CAT034, edition 1.29: a radar's service messages. */
#ifndef CODEC_CATEGORIES_CAT034_H
#define CODEC_CATEGORIES_CAT034_H

#include "codec/asterix.h"
#include "codec/target_report.h"

enum cat034_type {
    CAT034_NORTH_MARKER = 1,
    CAT034_SECTOR_CROSSING = 2,
    CAT034_GEOGRAPHICAL_FILTER = 3,
    CAT034_JAMMING_STROBE = 4,
    CAT034_SOLAR_STORM = 5,
    CAT034_SSR_JAMMING_STROBE = 6,
    CAT034_MODE_S_JAMMING_STROBE = 7,
};

/* The PSR or SSR subfield of I034/050. */
struct cat034_sensor_status {
    bool second_antenna;          /* ANT */
    uint8_t channels;             /* CHAB: 0 none, 1 A, 2 B, 3 both */
    bool overload;                /* OVL */
    bool monitoring_disconnected; /* MSC */
};

/* I034/050. */
struct cat034_status {
    struct {
        bool common, psr, ssr, mode_s;
    } has;
    struct {
        bool nogo;                    /* NOGO: not for operational use */
        bool second_chain;            /* RDPC */
        bool chain_reset;             /* RDPR */
        bool processor_overload;      /* OVLRDP */
        bool transmission_overload;   /* OVLXMT */
        bool monitoring_disconnected; /* MSC */
        bool time_source_invalid;     /* TSV */
    } common;
    struct cat034_sensor_status psr, ssr;
    struct {
        bool second_antenna;          /* ANT */
        uint8_t channels;             /* CHAB */
        bool surveillance_overload;   /* OVLSUR */
        bool monitoring_disconnected; /* MSC */
        bool coordination_channel_b;  /* SCF */
        bool data_link_channel_b;     /* DLF */
        bool coordination_overload;   /* OVLSCF */
        bool data_link_overload;      /* OVLDLF */
    } mode_s;
};

/* I034/060. A reduction is the step, 0 for none, taken against an overload. */
struct cat034_processing {
    struct {
        bool common, psr, ssr, mode_s;
    } has;
    struct {
        uint8_t processor_reduction, transmission_reduction; /* REDRDP, REDXMT */
    } common;
    struct {
        bool circular_polarization; /* POL */
        uint8_t reduction, stc_map; /* REDRAD, STC */
    } psr;
    struct {
        uint8_t reduction;
    } ssr;
    struct {
        uint8_t reduction;
        bool in_cluster; /* CLU */
    } mode_s;
};

struct cat034_count {
    uint8_t type;
    uint16_t count;
};

struct cat034_message {
    struct {
        bool source, type, time, sector, rotation_period, status, processing, counts, window;
        bool filter, site, collimation;
    } has;
    uint16_t source;                     /* 010: SAC << 8 | SIC */
    enum cat034_type type;               /* 000 */
    double time_of_day_s;                /* 030 */
    double sector_deg;                   /* 020 */
    double rotation_period_s;            /* 041 */
    struct cat034_status status;         /* 050 */
    struct cat034_processing processing; /* 060 */
    struct polar_window window;          /* 100 */
    uint8_t filter;                      /* 110 */
    struct {
        double height_m, latitude_deg, longitude_deg;
    } site; /* 120 */
    struct {
        double range_nm, azimuth_deg;
    } collimation; /* 090 */

    uint8_t counter_count; /* 070 */
    struct cat034_count counts[ASTERIX_MAX_REPEATS];
};

/* See asterix_decode() and asterix_encode(). */
void cat034_decode(const struct asterix_record *record, struct cat034_message *message);
size_t cat034_encode(const struct cat034_message *message, uint8_t *block, size_t capacity);

#endif
