/* The table of CAT034. */
#include "codec/categories/cat034.h"

#include "codec/categories/table_macros.h"

#define MESSAGE struct cat034_message

/* clang-format off */

#define SENSOR_STATUS(sensor) \
    FLAG("ANT", 8, status.sensor.second_antenna), INTEGER("CHAB", 7, 6, status.sensor.channels), \
    FLAG("OVL", 5, status.sensor.overload), FLAG("MSC", 4, status.sensor.monitoring_disconnected)

static const struct asterix_item i000 = {FIXED("000", 1, has.type, INTEGER("TYPE", 8, 1, type)),
    .always_sent = true};

static const struct asterix_item i010 = {FIXED("010", 2, has.source, SAC_SIC(source)),
    .always_sent = true};

static const struct asterix_item i020 = {FIXED("020", 1, has.sector,
    AZIMUTH("SECTOR", 8, 1, sector_deg))};

static const struct asterix_item i030 = {FIXED("030", 3, has.time, TIME_OF_DAY(time_of_day_s))};

static const struct asterix_item i041 = {FIXED("041", 2, has.rotation_period,
    UNSIGNED("PERIOD", 16, 1, LSB(1, 7), rotation_period_s))};

static const struct asterix_item i050 = {COMPOUND("050", has.status,
    SUBFIELD(FIXED("COM", 1, status.has.common,
        FLAG("NOGO", 8, status.common.nogo),
        FLAG("RDPC", 7, status.common.second_chain),
        FLAG("RDPR", 6, status.common.chain_reset),
        FLAG("OVLRDP", 5, status.common.processor_overload),
        FLAG("OVLXMT", 4, status.common.transmission_overload),
        FLAG("MSC", 3, status.common.monitoring_disconnected),
        FLAG("TSV", 2, status.common.time_source_invalid))),
    NULL,
    NULL,
    SUBFIELD(FIXED("PSR", 1, status.has.psr, SENSOR_STATUS(psr))),
    SUBFIELD(FIXED("SSR", 1, status.has.ssr, SENSOR_STATUS(ssr))),
    SUBFIELD(FIXED("MDS", 2, status.has.mode_s,
        FLAG("ANT", 16, status.mode_s.second_antenna),
        INTEGER("CHAB", 15, 14, status.mode_s.channels),
        FLAG("OVLSUR", 13, status.mode_s.surveillance_overload),
        FLAG("MSC", 12, status.mode_s.monitoring_disconnected),
        FLAG("SCF", 11, status.mode_s.coordination_channel_b),
        FLAG("DLF", 10, status.mode_s.data_link_channel_b),
        FLAG("OVLSCF", 9, status.mode_s.coordination_overload),
        FLAG("OVLDLF", 8, status.mode_s.data_link_overload))))};

static const struct asterix_item i060 = {COMPOUND("060", has.processing,
    SUBFIELD(FIXED("COM", 1, processing.has.common,
        INTEGER("REDRDP", 7, 5, processing.common.processor_reduction),
        INTEGER("REDXMT", 4, 2, processing.common.transmission_reduction))),
    NULL,
    NULL,
    SUBFIELD(FIXED("PSR", 1, processing.has.psr,
        FLAG("POL", 8, processing.psr.circular_polarization),
        INTEGER("REDRAD", 7, 5, processing.psr.reduction),
        INTEGER("STC", 4, 3, processing.psr.stc_map))),
    SUBFIELD(FIXED("SSR", 1, processing.has.ssr,
        INTEGER("REDRAD", 8, 6, processing.ssr.reduction))),
    SUBFIELD(FIXED("MDS", 1, processing.has.mode_s,
        INTEGER("REDRAD", 8, 6, processing.mode_s.reduction),
        FLAG("CLU", 5, processing.mode_s.in_cluster))))};

static const struct asterix_item i070 = {REPETITIVE("070", 2, has.counts, counter_count, counts,
    INTEGER("TYP", 16, 12, counts[0].type),
    INTEGER("COUNT", 11, 1, counts[0].count))};

static const struct asterix_item i090 = {FIXED("090", 2, has.collimation,
    SIGNED("RNG", 16, 9, LSB(1, 7), collimation.range_nm),
    SIGNED("AZM", 8, 1, LSB(360, 14), collimation.azimuth_deg))};

static const struct asterix_item i100 = {FIXED("100", 8, has.window, POLAR_WINDOW(window))};

static const struct asterix_item i110 = {FIXED("110", 1, has.filter, INTEGER("TYP", 8, 1, filter))};

static const struct asterix_item i120 = {FIXED("120", 8, has.site,
    SIGNED("HGT", 64, 49, WHOLE, site.height_m),
    WGS84_POSITION(site))};

static const struct asterix_uap uap = UAP(
    &i010, &i000, &i030, &i020, &i041, &i050,       &i060,
    &i070, &i100, &i110, &i120, &i090, &asterix_re, &asterix_sp);

static const struct asterix_type types[] = {
    {CAT034_NORTH_MARKER, "north marker",
        ITEMS(&i030), .optional = ITEMS(&i041, &i050, &i060, &i070, &i090, &i120)},
    {CAT034_SECTOR_CROSSING, "sector crossing",
        ITEMS(&i030, &i020), .optional = ITEMS(&i050, &i060, &i070, &i090)},
    {CAT034_GEOGRAPHICAL_FILTER, "geographical filter",
        ITEMS(&i110), .optional = ITEMS(&i030, &i100)},
    {CAT034_JAMMING_STROBE, "jamming strobe", ITEMS(&i100), .optional = ITEMS(&i030)},
    {CAT034_SOLAR_STORM, "solar storm", ITEMS(&i100), .optional = ITEMS(&i030)},
    {CAT034_SSR_JAMMING_STROBE, "SSR jamming strobe", ITEMS(&i100), .optional = ITEMS(&i030)},
    {CAT034_MODE_S_JAMMING_STROBE, "Mode S jamming strobe", ITEMS(&i100), .optional = ITEMS(&i030)},
};

const struct asterix_category cat034 = {
    .number = 34,
    .uap = &uap,
    .mandatory = ITEMS(&i010, &i000),
    TYPES(&i000, types),
    .message_size = sizeof(MESSAGE),
};

TYPED_FUNCTIONS(cat034, message)
