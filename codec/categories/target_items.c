/* The items of a target report, which have one layout and one number in CAT048 and CAT007. */
#include "codec/categories/target_items.h"

#include "codec/categories/table_macros.h"

#define MESSAGE struct target_report

/* clang-format off */

/* An element-populated bit, and below it a value that reaches down to bit `low`. */
#define POPULATED(name, bit, low, member) \
    FLAG(name "_EP", bit, descriptor.member.populated), \
    INTEGER(name "_VAL", (bit) - 1, low, descriptor.member.value)

#define PULSE_QUALITY(member) \
    PART_FLAG("QA4", 12, member), PART_FLAG("QA2", 11, member), PART_FLAG("QA1", 10, member), \
    PART_FLAG("QB4", 9, member), PART_FLAG("QB2", 8, member), PART_FLAG("QB1", 7, member), \
    PART_FLAG("QC4", 6, member), PART_FLAG("QC2", 5, member), PART_FLAG("QC1", 4, member), \
    PART_FLAG("QD4", 3, member), PART_FLAG("QD2", 2, member), PART_FLAG("QD1", 1, member)

const struct asterix_item target_020 = {EXTENDED("020", has.descriptor,
    EXTENT(INTEGER("TYP", 8, 6, descriptor.type),
           FLAG("SIM", 5, descriptor.simulated),
           FLAG("RDP", 4, descriptor.second_chain),
           FLAG("SPI", 3, descriptor.spi),
           FLAG("RAB", 2, descriptor.field_monitor)),
    EXTENT(FLAG("TST", 8, descriptor.test),
           FLAG("ERR", 7, descriptor.extended_range),
           FLAG("XPP", 6, descriptor.x_pulse),
           FLAG("ME", 5, descriptor.military_emergency),
           FLAG("MI", 4, descriptor.military_identification),
           INTEGER("FOE/FRI", 3, 2, descriptor.mode_4)),
    EXTENT(POPULATED("ADSB", 8, 7, adsb), POPULATED("SCN", 6, 5, scn), POPULATED("PAI", 4, 3, pai)),
    EXTENT(POPULATED("ACASXV", 8, 4, acasxv), POPULATED("POXPR", 3, 2, poxpr)),
    EXTENT(POPULATED("POACT", 8, 7, poact), POPULATED("DTFXPR", 6, 5, dtfxpr),
           POPULATED("DTFACT", 4, 3, dtfact)),
    EXTENT(POPULATED("IRMXPR", 8, 7, irmxpr), POPULATED("IRMACT", 6, 5, irmact)))};

const struct asterix_item target_030 = {CHAINED("030", has.warnings, warning_count, warnings,
    INTEGER("W/E", 8, 2, warnings[0]))};

const struct asterix_item target_040 = {FIXED("040", 4, has.position, POLAR_POSITION(position))};

const struct asterix_item target_042 = {FIXED("042", 4, has.cartesian,
    CARTESIAN_POSITION(cartesian))};

const struct asterix_item target_050 = {FIXED("050", 2, has.mode_2, REPLY_CODE("MODE2", mode_2))};

const struct asterix_item target_055 = {FIXED("055", 1, has.mode_1,
    FLAG("V", 8, mode_1.not_validated),
    FLAG("G", 7, mode_1.garbled),
    FLAG("L", 6, mode_1.not_extracted),
    FIELD(FIELD_MODE_1_CODE, "MODE1", 5, 1, mode_1.code, WHOLE))};

const struct asterix_item target_060 = {FIXED("060", 2, has.mode_2_confidence,
    PULSE_QUALITY(mode_2_confidence))};

const struct asterix_item target_065 = {FIXED("065", 1, has.mode_1_confidence,
    PART_FLAG("QA4", 5, mode_1_confidence),
    PART_FLAG("QA2", 4, mode_1_confidence),
    PART_FLAG("QA1", 3, mode_1_confidence),
    PART_FLAG("QB2", 2, mode_1_confidence),
    PART_FLAG("QB1", 1, mode_1_confidence))};

const struct asterix_item target_070 = {FIXED("070", 2, has.mode_3a,
    REPLY_CODE("MODE3A", mode_3a))};

const struct asterix_item target_080 = {FIXED("080", 2, has.mode_3a_confidence,
    PULSE_QUALITY(mode_3a_confidence))};

const struct asterix_item target_085 = {COMPOUND("085", has.mode_5,
    SUBFIELD(FIXED("SUM", 1, mode_5.has.summary,
        FLAG("M5", 8, mode_5.summary.m5),
        FLAG("ID", 7, mode_5.summary.id),
        FLAG("DA", 6, mode_5.summary.da),
        FLAG("M1", 5, mode_5.summary.m1),
        FLAG("M2", 4, mode_5.summary.m2),
        FLAG("M3", 3, mode_5.summary.m3),
        FLAG("MC", 2, mode_5.summary.mc))),
    SUBFIELD(FIXED("PMN", 4, mode_5.has.identity,
        INTEGER("PIN", 30, 17, mode_5.identity.pin),
        INTEGER("NAT", 13, 9, mode_5.identity.national_origin),
        INTEGER("MIS", 6, 1, mode_5.identity.mission))),
    SUBFIELD(FIXED("POS", 6, mode_5.has.position, WGS84_POSITION(mode_5.position))),
    SUBFIELD(FIXED("GA", 2, mode_5.has.altitude,
        FLAG("RES", 15, mode_5.altitude.in_25_ft_steps),
        SIGNED("GA", 14, 1, LSB(25, 0), mode_5.altitude.height_ft))),
    SUBFIELD(FIXED("EM1", 2, mode_5.has.extended_mode_1,
        REPLY_CODE("EM1", mode_5.extended_mode_1))),
    SUBFIELD(FIXED("TOS", 1, mode_5.has.time_offset,
        SIGNED("TOS", 8, 1, LSB(1, 7), mode_5.time_offset_s))),
    SUBFIELD(FIXED("XP", 1, mode_5.has.x_pulses,
        FLAG("X5", 5, mode_5.x_pulses.x5),
        FLAG("XC", 4, mode_5.x_pulses.xc),
        FLAG("X3", 3, mode_5.x_pulses.x3),
        FLAG("X2", 2, mode_5.x_pulses.x2),
        FLAG("X1", 1, mode_5.x_pulses.x1))))};

const struct asterix_item target_090 = {FIXED("090", 2, has.level, REPORTED_LEVEL(level))};

const struct asterix_item target_100 = {FIXED("100", 4, has.mode_c,
    FLAG("V", 32, mode_c.not_validated),
    FLAG("G", 31, mode_c.garbled),
    INTEGER("MODEC", 28, 17, mode_c.gray_code),
    PART_FLAG("QC1", 12, mode_c.low_quality), PART_FLAG("QA1", 11, mode_c.low_quality),
    PART_FLAG("QC2", 10, mode_c.low_quality), PART_FLAG("QA2", 9, mode_c.low_quality),
    PART_FLAG("QC4", 8, mode_c.low_quality), PART_FLAG("QA4", 7, mode_c.low_quality),
    PART_FLAG("QB1", 6, mode_c.low_quality), PART_FLAG("QD1", 5, mode_c.low_quality),
    PART_FLAG("QB2", 4, mode_c.low_quality), PART_FLAG("QD2", 3, mode_c.low_quality),
    PART_FLAG("QB4", 2, mode_c.low_quality), PART_FLAG("QD4", 1, mode_c.low_quality))};

const struct asterix_item target_110 = {FIXED("110", 2, has.height_3d,
    SIGNED("3D-HEIGHT", 14, 1, LSB(25, 0), height_3d_ft))};

const struct asterix_item target_120 = {COMPOUND("120", has.doppler,
    SUBFIELD(FIXED("CAL", 2, doppler.has.calculated,
        FLAG("D", 16, doppler.doubtful),
        SIGNED("CAL", 10, 1, WHOLE, doppler.calculated_m_s))),
    SUBFIELD(REPETITIVE("RDS", 6, doppler.has.raw, doppler.raw_count, doppler.raw,
        INTEGER("DOP", 48, 33, doppler.raw[0].speed_m_s),
        INTEGER("AMB", 32, 17, doppler.raw[0].ambiguity_m_s),
        INTEGER("FRQ", 16, 1, doppler.raw[0].frequency_mhz))))};

const struct asterix_item target_130 = {COMPOUND("130", has.plot,
    SUBFIELD(FIXED("SRL", 1, plot.has.ssr_runlength,
        UNSIGNED("SRL", 8, 1, LSB(360, 13), plot.ssr_runlength_deg))),
    SUBFIELD(FIXED("SRR", 1, plot.has.ssr_replies, INTEGER("SRR", 8, 1, plot.ssr_replies))),
    SUBFIELD(FIXED("SAM", 1, plot.has.ssr_amplitude,
        SIGNED("SAM", 8, 1, WHOLE, plot.ssr_amplitude_dbm))),
    SUBFIELD(FIXED("PRL", 1, plot.has.psr_runlength,
        UNSIGNED("PRL", 8, 1, LSB(360, 13), plot.psr_runlength_deg))),
    SUBFIELD(FIXED("PAM", 1, plot.has.psr_amplitude,
        SIGNED("PAM", 8, 1, WHOLE, plot.psr_amplitude_dbm))),
    SUBFIELD(FIXED("RPD", 1, plot.has.range_difference,
        SIGNED("RPD", 8, 1, LSB(1, 8), plot.range_difference_nm))),
    SUBFIELD(FIXED("APD", 1, plot.has.azimuth_difference,
        SIGNED("APD", 8, 1, LSB(360, 14), plot.azimuth_difference_deg))))};

const struct asterix_item target_140 = {FIXED("140", 3, has.time, TIME_OF_DAY(time_of_day_s))};

const struct asterix_item target_161 = {FIXED("161", 2, has.track_number,
    INTEGER("TRN", 12, 1, track_number))};

const struct asterix_item target_170 = {EXTENDED("170", has.track_status,
    EXTENT(FLAG("CNF", 8, track_status.tentative),
           INTEGER("RAD", 7, 6, track_status.sensors),
           FLAG("DOU", 5, track_status.doubtful),
           FLAG("MAH", 4, track_status.manoeuvring),
           INTEGER("CDM", 3, 2, track_status.trend)),
    EXTENT(FLAG("TRE", 8, track_status.ended),
           FLAG("GHO", 7, track_status.ghost),
           FLAG("SUP", 6, track_status.supported),
           FLAG("TCC", 5, track_status.projected)))};

const struct asterix_item target_200 = {FIXED("200", 4, has.velocity, POLAR_VELOCITY(velocity))};

const struct asterix_item target_210 = {FIXED("210", 4, has.track_quality,
    UNSIGNED("SIGX", 32, 25, LSB(1, 7), track_quality.x_nm),
    UNSIGNED("SIGY", 24, 17, LSB(1, 7), track_quality.y_nm),
    SPEED("SIGV", 16, 9, track_quality.speed_nm_s),
    UNSIGNED("SIGH", 8, 1, LSB(360, 12), track_quality.heading_deg))};

const struct asterix_item target_220 = {FIXED("220", 3, has.address, ADDRESS(address))};

const struct asterix_item target_230 = {FIXED("230", 2, has.capability,
    INTEGER("COM", 16, 14, capability.com),
    INTEGER("STAT", 13, 11, capability.status),
    FLAG("SI", 10, capability.ii_only),
    FLAG("MSSC", 8, capability.specific_services),
    FLAG("ARC", 7, capability.altitude_25_ft),
    FLAG("AIC", 6, capability.identification),
    FLAG("B1A", 5, capability.b1a),
    INTEGER("B1B", 4, 1, capability.b1b))};

const struct asterix_item target_240 = {FIXED("240", 6, has.callsign, CALLSIGN(callsign))};

const struct asterix_item target_250 = {REPETITIVE("250", 8, has.registers, register_count, registers,
    OCTETS("MBDATA", 64, 9, registers[0].data),
    BDS1_BDS2(registers[0].bds))};

const struct asterix_item target_260 = {FIXED("260", 7, has.advisory,
    OCTETS("MBDATA", 56, 1, advisory))};
