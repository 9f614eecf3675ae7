/* The table of CAT018. */
#include "codec/categories/cat018.h"

#include "codec/categories/table_macros.h"

#define MESSAGE struct cat018_message

/* clang-format off */

static const struct asterix_item i000 = {FIXED("000", 1, has.type, INTEGER("TYPE", 8, 1, type)),
    .always_sent = true};

static const struct asterix_item i001 = {FIXED("001", 1, has.result,
    INTEGER("CAUSE", 8, 5, result.cause),
    INTEGER("DIAG", 4, 1, result.diag))};

static const struct asterix_item i002 = {FIXED("002", 3, has.time, TIME_OF_DAY(time_of_day_s))};

static const struct asterix_item i004 = {FIXED("004", 1, has.ii_code,
    INTEGER("PREVIOUS_II", 8, 5, ii_code.previous),
    INTEGER("CURRENT_II", 4, 1, ii_code.current))};

static const struct asterix_item i005 = {FIXED("005", 3, has.address, ADDRESS(address))};

static const struct asterix_item i006 = {REPETITIVE("006", 3, has.addresses, address_count, addresses,
    ADDRESS(addresses[0]))};

static const struct asterix_item i007 = {FIXED("007", 1, has.command,
    FLAG("UM", 8, command.set_uplink),
    FLAG("DM", 7, command.set_downlink),
    FLAG("UC", 6, command.stop_uplink),
    FLAG("DC", 5, command.stop_downlink))};

static const struct asterix_item i008 = {EXTENDED("008", has.status,
    EXTENT(FLAG("UDS", 8, status.uplink_disabled_by_default),
           FLAG("DDS", 7, status.downlink_disabled_by_default),
           FLAG("UCS", 6, status.uplink_disabled),
           FLAG("DCS", 5, status.downlink_disabled),
           FLAG("EI", 2, status.exited)),
    EXTENT(FLAG("IC", 8, status.read_only)))};

static const struct asterix_item i009 = {EXTENDED("009", has.report_request,
    EXTENT(FLAG("SR", 8, report_request.status),
           FLAG("AR", 7, report_request.com),
           FLAG("ER", 6, report_request.eca),
           FLAG("FR", 5, report_request.cqf),
           FLAG("MR", 4, report_request.cqf_method),
           FLAG("PR", 3, report_request.position),
           FLAG("CR", 2, report_request.cartesian)),
    EXTENT(FLAG("ID", 8, report_request.callsign),
           FLAG("MA", 7, report_request.mode_3a),
           FLAG("SP", 6, report_request.speed),
           FLAG("HG", 5, report_request.level),
           FLAG("HD", 4, report_request.heading)))};

static const struct asterix_item i010 = {FIXED("010", 1, has.com, INTEGER("COM", 3, 1, com))};

static const struct asterix_item i011 = {FIXED("011", 7, has.eca, OCTETS("ECA", 56, 1, eca))};

static const struct asterix_item i012 = {FIXED("012", 1, has.cqf,
    FLAG("FS", 8, cqf.on_ground),
    INTEGER("CQF", 7, 1, cqf.factor))};

static const struct asterix_item i013 = {FIXED("013", 1, has.cqf_method,
    INTEGER("METHOD", 8, 1, cqf_method))};

static const struct asterix_item i014 = {FIXED("014", 4, has.position, POLAR_POSITION(position))};

static const struct asterix_item i015 = {FIXED("015", 4, has.cartesian,
    CARTESIAN_POSITION(cartesian))};

static const struct asterix_item i016 = {FIXED("016", 4, has.packet_number,
    INTEGER("NUMBER", 32, 1, packet_number))};

static const struct asterix_item i017 = {
    REPETITIVE("017", 4, has.packet_numbers, packet_number_count, packet_numbers,
    INTEGER("NUMBER", 32, 1, packet_numbers[0]))};

static const struct asterix_item i018 = {FIXED("018", 1, has.packet_properties,
    INTEGER("PR", 7, 3, packet_properties.priority),
    INTEGER("PT", 2, 1, packet_properties.type))};

static const struct asterix_item i019 = {
    EXPLICIT("019", has.packet, packet.size, "PACKET", packet.octets)};

static const struct asterix_item i020 = {FIXED("020", 4, has.broadcast_number,
    INTEGER("NUMBER", 32, 1, broadcast_number))};

static const struct asterix_item i021 = {FIXED("021", 6, has.broadcast_properties,
    INTEGER("PRIORITY", 48, 45, broadcast_properties.priority),
    INTEGER("POWER", 44, 41, broadcast_properties.power),
    INTEGER("DURATION", 40, 33, broadcast_properties.duration_s),
    INTEGER("COVERAGE", 32, 1, broadcast_properties.sectors))};

static const struct asterix_item i022 = {FIXED("022", 4, has.broadcast_prefix,
    INTEGER("PREFIX", 27, 1, broadcast_prefix))};

static const struct asterix_item i023 = {FIXED("023", 7, has.broadcast,
    OCTETS("BROADCAST", 56, 1, broadcast))};

static const struct asterix_item i025 = {FIXED("025", 4, has.gicb_number,
    INTEGER("NUMBER", 32, 1, gicb_number))};

static const struct asterix_item i027 = {FIXED("027", 1, has.bds, OCTETS("BDS", 8, 1, bds))};

static const struct asterix_item i028 = {FIXED("028", 2, has.gicb_period,
    INTEGER("PERIODICITY", 16, 1, gicb_period_s))};

static const struct asterix_item i029 = {FIXED("029", 7, has.gicb_data,
    OCTETS("GICB", 56, 1, gicb_data))};

static const struct asterix_item i030 = {FIXED("030", 2, has.gicb_properties,
    INTEGER("PRIORITY", 16, 12, gicb_properties.priority),
    FLAG("PC", 8, gicb_properties.strict_period),
    FLAG("AU", 7, gicb_properties.asynchronous_update),
    FLAG("NE", 6, gicb_properties.no_extraction),
    INTEGER("RD", 5, 4, gicb_properties.destination))};

static const struct asterix_item i031 = {FIXED("031", 6, has.callsign, CALLSIGN(callsign))};

static const struct asterix_item i032 = {FIXED("032", 2, has.mode_3a,
    REPLY_CODE("MODE3A", mode_3a))};

static const struct asterix_item i033 = {FIXED("033", 2, has.level, REPORTED_LEVEL(level))};

static const struct asterix_item i034 = {FIXED("034", 2, has.speed,
    SPEED("GSP", 16, 1, speed_nm_s))};

static const struct asterix_item i035 = {FIXED("035", 2, has.heading,
    AZIMUTH("HDG", 16, 1, heading_deg))};

static const struct asterix_item i036 = {FIXED("036", 2, has.source, SAC_SIC(source)),
    .always_sent = true};

static const struct asterix_item i037 = {FIXED("037", 2, has.destination, SAC_SIC(destination)),
    .always_sent = true};

static const struct asterix_uap uap = UAP(
    &i036, &i037, &i000, &i001, &i005, &i016, &i017,
    &i018, &i019, &i028, &i030, &i025, &i027, &i029,
    &i002, &i006, &i007, &i008, &i009, &i010, &i011,
    &i014, &i015, &i020, &i021, &i022, &i023, &i004,
    &i031, &i032, &i033, &i034, &i035, &i012, &i013);

static const struct asterix_type types[] = {
    {CAT018_ASSOCIATE_REQ, "Associate_req", .optional = ITEMS(&i004)},
    {CAT018_ASSOCIATE_RESP, "Associate_resp", ITEMS(&i001), .optional = ITEMS(&i004)},
    {CAT018_RELEASE_REQ, "Release_req", .mandatory = NULL},
    {CAT018_RELEASE_RESP, "Release_resp", .mandatory = ITEMS(&i001)},
    {CAT018_ABORT_REQ, "Abort_req", .optional = ITEMS(&i001)},
    {CAT018_KEEP_ALIVE, "Keep_alive", .mandatory = NULL},

    {CAT018_AIRCRAFT_REPORT, "Aircraft_report", ITEMS(&i005, &i008), .optional =
        ITEMS(&i010, &i011, &i014, &i015, &i031, &i032, &i033, &i034, &i035, &i012, &i013)},
    {CAT018_AIRCRAFT_COMMAND, "Aircraft_command",
        ITEMS(&i005, &i007, &i009), .optional = ITEMS(&i013)},
    {CAT018_II_CODE_CHANGE, "II_code_change", .mandatory = ITEMS(&i004)},

    {CAT018_UPLINK_PACKET, "Uplink_packet", .mandatory = ITEMS(&i005, &i016, &i018, &i019)},
    {CAT018_CANCEL_UPLINK_PACKET, "Cancel_uplink_packet", ITEMS(&i005), .optional = ITEMS(&i016)},
    {CAT018_UPLINK_PACKET_ACK, "Uplink_packet_ack", ITEMS(&i001, &i005), .optional = ITEMS(&i017)},
    {CAT018_DOWNLINK_PACKET, "Downlink_packet", ITEMS(&i005, &i019), .optional = ITEMS(&i001)},
    {CAT018_DATA_XON, "Data_XON", .mandatory = ITEMS(&i006)},
    {CAT018_DATA_XOFF, "Data_XOFF", .mandatory = ITEMS(&i006)},

    {CAT018_UPLINK_BROADCAST, "Uplink_broadcast",
        ITEMS(&i020, &i022, &i023), .optional = ITEMS(&i021)},
    {CAT018_CANCEL_UPLINK_BROADCAST, "Cancel_uplink_broadcast", .optional = ITEMS(&i020)},
    {CAT018_UPLINK_BROADCAST_ACK, "Uplink_broadcast_ack", ITEMS(&i001), .optional = ITEMS(&i020)},
    {CAT018_DOWNLINK_BROADCAST, "Downlink_broadcast", .mandatory = ITEMS(&i005, &i002, &i023)},

    {CAT018_GICB_EXTRACTION, "GICB_extraction",
        ITEMS(&i005, &i025, &i027), .optional = ITEMS(&i028, &i030, &i002)},
    {CAT018_CANCEL_GICB_EXTRACTION, "Cancel_GICB_extraction",
        ITEMS(&i005), .optional = ITEMS(&i025)},
    {CAT018_GICB_EXTRACTION_ACK, "GICB_extraction_ack",
        ITEMS(&i001, &i005), .optional = ITEMS(&i025)},
    {CAT018_GICB_RESPONSE, "GICB_response",
        ITEMS(&i001, &i005, &i025, &i027, &i002), .optional = ITEMS(&i029)},
};

const struct asterix_category cat018 = {
    .number = 18,
    .uap = &uap,
    .mandatory = ITEMS(&i036, &i037, &i000),
    TYPES(&i000, types),
    .message_size = sizeof(MESSAGE),
};

TYPED_FUNCTIONS(cat018, message)
TYPED_CHECK(cat018, message)
