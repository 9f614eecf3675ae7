/* The table of CAT007. The items that it shares with CAT048 are in target_items.c. */
#include "codec/categories/cat007.h"

#include "codec/categories/table_macros.h"
#include "codec/categories/target_items.h"

#define MESSAGE struct cat007_message

/* clang-format off */

#define MODE(name, bit) PART_FLAG(name, bit, modes.pattern)

static const struct asterix_item i010 = {FIXED("010", 2, has.source, SAC_SIC(source)),
    .always_sent = true};

static const struct asterix_item i025 = {FIXED("025", 2, has.destination, SAC_SIC(destination)),
    .always_sent = true};

static const struct asterix_item i400 = {FIXED("400", 2, has.request,
    FLAG("PRI", 16, request.priority),
    INTEGER("RN", 15, 1, request.number))};

static const struct asterix_item i410 = {FIXED("410", 1, has.type, INTEGER("TYPE", 8, 1, type)),
    .always_sent = true};

static const struct asterix_item i415 = {COMPOUND("415", has.modes,
    NULL, NULL, NULL, NULL, NULL,
    SUBFIELD(FIXED("RIM", 6, modes.has.pattern,
        FLAG("LO", 41, modes.lockout_override),
        INTEGER("MS_PROB", 40, 38, modes.reply_probability),
        INTEGER("M5_FORMAT", 37, 33, modes.mode_5_format),
        INTEGER("M4CS", 32, 31, modes.mode_4_code),
        MODE("M5S", 30), MODE("SM5S", 29), MODE("SM54", 28), MODE("SM5C", 27), MODE("SM53", 26),
        MODE("SM52", 25), MODE("SM51", 24), MODE("M5", 22), MODE("RCMA", 21), MODE("RCMC", 20),
        MODE("CMC", 19), MODE("CM3A", 18), MODE("MS", 17), MODE("M4S", 16), MODE("SMC", 15),
        MODE("SM3A", 14), MODE("SM2", 13), MODE("SM1", 12), MODE("MCo", 11), MODE("M3o", 10),
        MODE("MCS", 9), MODE("M3S", 8), MODE("MD", 7), MODE("MC", 6), MODE("MB", 5),
        MODE("M4", 4), MODE("M3A", 3), MODE("M2", 2), MODE("M1", 1))),
    SUBFIELD(FIXED("MIPT", 1, modes.has.mip_number, INTEGER("MIPT", 8, 1, modes.mip_number)))),
    .spare_flags = 0xF8};

static const struct asterix_item i420 = {FIXED("420", 8, has.window, POLAR_WINDOW(window))};

static const struct asterix_item i440 = {REPETITIVE("440", 1, has.bds_codes, bds_count, bds_codes,
    BDS1_BDS2(bds_codes[0]))};

static const struct asterix_item i450 = {COMPOUND("450", has.result,
    SUBFIELD(FIXED("TR", 1, result.has.truncation,
        FLAG("N", 4, result.truncation.not_executed),
        FLAG("T", 3, result.truncation.truncated),
        FLAG("A", 2, result.truncation.activated),
        FLAG("C", 1, result.truncation.activated_throughout))),
    SUBFIELD(FIXED("M4", 1, result.has.mode_4, INTEGER("M4_NB", 8, 1, result.mode_4_count))),
    SUBFIELD(FIXED("M5", 1, result.has.mode_5, INTEGER("M5_NB", 8, 1, result.mode_5_count))),
    SUBFIELD(FIXED("MS", 2, result.has.all_call,
        INTEGER("LO", 10, 9, result.lockout),
        INTEGER("MS_NB", 8, 1, result.all_call_count))),
    SUBFIELD(FIXED("MX", 1, result.has.mark_x, INTEGER("MX_NB", 8, 1, result.mark_x_count))),
    SUBFIELD(FIXED("SMS", 1, result.has.selective,
        INTEGER("SMS_NB", 8, 1, result.selective_count)))),
    .spare_flags = 0x02};

/* What both UAPs begin with. A record with no more than these parses whatever its type. */
static const struct asterix_uap common = UAP(&i010, &i025, &i410, &target_140, &i400);

static const struct asterix_uap downlink = UAP(
    &i010,       &i025,       &i410,       &target_140, &i400,       &target_020, &target_040,
    &target_070, &target_090, &target_130, &target_220, &target_240, &target_250, &target_161,
    &target_042, &target_200, &target_170, &target_210, &target_030, &target_080, &target_100,
    &target_110, &target_120, &target_230, &target_260, &target_055, &target_050, &target_065,
    &target_060, &i450,       &target_085, NULL,        NULL,        &asterix_sp, &asterix_re);

static const struct asterix_uap uplink = UAP(
    &i010,       &i025,       &i410,       &target_140, &i400, &target_040, &target_220,
    &target_161, &target_042, &target_200, &i415,       &i420, &i440,       NULL,
    NULL,        NULL,        NULL,        NULL,        NULL,  &asterix_sp, &asterix_re);

/* Type, name, mandatory items, optional items, UAP. */
static const struct asterix_type types[] = {
    {CAT007_ACKNOWLEDGE, "acknowledge", NULL, ITEMS(&target_030), &downlink},
    {CAT007_REJECT, "reject", NULL, ITEMS(&target_030), &downlink},
    {CAT007_FINISHED, "interrogation finished", ITEMS(&i450), ITEMS(&target_030), &downlink},
    {CAT007_COMPLETED, "interrogation completed", NULL, ITEMS(&target_030, &i450), &downlink},
    {CAT007_TARGET_REPORT, "target report", ITEMS(&target_020),
        ITEMS(&target_040, &target_070, &target_090, &target_130, &target_220, &target_240,
              &target_250, &target_161, &target_042, &target_200, &target_170, &target_210,
              &target_030, &target_080, &target_100, &target_110, &target_120, &target_230,
              &target_260, &target_055, &target_050, &target_065, &target_060, &target_085),
        &downlink},
    {CAT007_POSITION_REQUEST, "position request",
        ITEMS(&target_040, &target_042), ITEMS(&target_220, &target_200, &i415, &i440), &uplink},
    {CAT007_WINDOW_REQUEST, "window request",
        ITEMS(&i420), ITEMS(&target_220, &i415, &i440), &uplink},
    {CAT007_TRACK_REQUEST, "track number request",
        ITEMS(&target_161), ITEMS(&target_220, &i415, &i440), &uplink},
    {CAT007_BDS_REQUEST, "BDS request", ITEMS(&target_220, &i440), ITEMS(&i415), &uplink},
};

const struct asterix_category cat007 = {
    .number = 7,
    .uap = &common,
    .type_chooses_uap = true,
    .mandatory = ITEMS(&i010, &i025, &i410, &target_140, &i400),
    TYPES(&i410, types),
    .message_size = sizeof(MESSAGE),
    .target_report_offset = offsetof(MESSAGE, target),
};

TYPED_FUNCTIONS(cat007, message)
TYPED_CHECK(cat007, message)
