/* The table of CAT017. */
#include "codec/categories/cat017.h"

#include "codec/categories/table_macros.h"

#define MESSAGE struct cat017_message

/* clang-format off */

static const struct asterix_item i000 = {FIXED("000", 1, has.type, INTEGER("TYPE", 8, 1, type)),
    .always_sent = true};

static const struct asterix_item i010 = {FIXED("010", 2, has.source, SAC_SIC(source)),
    .always_sent = true};

static const struct asterix_item i012 = {FIXED("012", 2, has.destination, SAC_SIC(destination)),
    .always_sent = true};

static const struct asterix_item i045 = {FIXED("045", 6, has.position, WGS84_POSITION(position))};

static const struct asterix_item i050 = {FIXED("050", 2, has.level, REPORTED_LEVEL(level))};

static const struct asterix_item i070 = {FIXED("070", 2, has.mode_3a,
    REPLY_CODE("MODE3A", mode_3a))};

static const struct asterix_item i140 = {FIXED("140", 3, has.time, TIME_OF_DAY(time_of_day_s))};

static const struct asterix_item i200 = {FIXED("200", 4, has.velocity, POLAR_VELOCITY(velocity))};

static const struct asterix_item i210 = {REPETITIVE("210", 3, has.addresses, address_count, addresses,
    ADDRESS(addresses[0]))};

static const struct asterix_item i220 = {FIXED("220", 3, has.address, ADDRESS(address))};

static const struct asterix_item i221 = {FIXED("221", 2, has.drn, INTEGER("DRN", 16, 1, drn))};

static const struct asterix_item i230 = {FIXED("230", 1, has.capability,
    INTEGER("CA", 8, 6, capability.ca),
    FLAG("SI", 5, capability.ii_only))};

static const struct asterix_item i240 = {FIXED("240", 1, has.track_status,
    FLAG("CST", 8, track_status.coasted),
    FLAG("FLT", 7, track_status.level_predicted)),
    .omitted_if_zero = true};

static const struct asterix_item i350 = {REPETITIVE("350", 2, has.nodes, node_count, nodes,
    SAC_SIC(nodes[0]))};

static const struct asterix_item i360 = {FIXED("360", 1, has.state, INTEGER("STATE", 8, 1, state))};

static const struct asterix_uap uap = UAP(
    &i010, &i012, &i000, &i350, &i220, &i221, &i140,
    &i045, &i070, &i050, &i200, &i230, &i240, &i210,
    &i360, NULL,  NULL,  NULL,  NULL,  NULL,  &asterix_sp);

static const struct asterix_type types[] = {
    {CAT017_NETWORK_INFORMATION, "network information", .mandatory = ITEMS(&i350)},
    {CAT017_TRACK_DATA, "track data",
        ITEMS(&i220, &i140, &i045, &i070, &i050, &i200, &i230), .optional = ITEMS(&i221, &i240)},
    {CAT017_TRACK_DATA_REQUEST, "track data request", .mandatory = ITEMS(&i220)},
    {CAT017_TRACK_DATA_STOP, "track data stop", .mandatory = ITEMS(&i220)},
    {CAT017_CANCEL_TRACK_DATA, "cancel track data request", ITEMS(&i220), .optional = ITEMS(&i221)},
    {CAT017_TRACK_DATA_STOP_ACK, "track data stop acknowledgement", .mandatory = ITEMS(&i220)},
    {CAT017_CHANGE_OVER, "change-over segment", .mandatory = ITEMS(&i210)},
    {CAT017_CHANGE_OVER_FINAL, "change-over final segment", .mandatory = ITEMS(&i210)},
    {CAT017_CHANGE_OVER_REPLY, "change-over reply segment", .mandatory = ITEMS(&i210)},
    {CAT017_CHANGE_OVER_FINAL_REPLY, "change-over final reply", .mandatory = ITEMS(&i210)},
    {CAT017_MOVE, "move node to new cluster state", .mandatory = ITEMS(&i360)},
    {CAT017_MOVE_ACK, "move node acknowledgement", .mandatory = ITEMS(&i360)},
};

const struct asterix_category cat017 = {
    .number = 17,
    .uap = &uap,
    .mandatory = ITEMS(&i010, &i012, &i000),
    TYPES(&i000, types),
    .message_size = sizeof(MESSAGE),
};

TYPED_FUNCTIONS(cat017, message)
TYPED_CHECK(cat017, message)
