#include "tests/fuzz/station/messages.h"

#include "codec/categories/cat007.h"
#include "codec/categories/cat014.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/cat034.h"
#include "codec/categories/cat048.h"
#include "codec/categories/list.h"
#include "codec/encode.h"
#include "codec/table.h"
#include "protocol/tracks/table.h"
#include "tests/fuzz/station/configs.h"

#include <math.h>

/* ---- Items ---- */

static void flag_item(const struct asterix_category *category, const struct asterix_item *item,
                      void *message, bool present)
{
    if (item && item->stored)
        *(bool *)((char *)message + item_base(category, item) + item->flag) = present;
}

/* Mostly the `usual` type. Flags its mandatory items and any optional ones, and returns it. */
static unsigned take_type(struct script *script, const struct asterix_category *category,
                          unsigned usual, void *message)
{
    const struct asterix_type *type =
        take_chance(script, 4) ? &category->types[take_below(script, category->type_count)]
                               : asterix_find_type(category, usual);
    unsigned chosen = take_octet(script);

    for (size_t i = 0; category->mandatory[i]; i++)
        flag_item(category, category->mandatory[i], message, true);
    for (size_t i = 0; type->mandatory && type->mandatory[i]; i++)
        flag_item(category, type->mandatory[i], message, true);
    for (size_t i = 0; type->optional && type->optional[i]; i++)
        flag_item(category, type->optional[i], message, chosen >> i % 8 & 1);
    return type->number;
}

/* Now and then adds or drops an item, and overwrites octets, which reaches any value at all. */
static void encode(struct script *script, const struct asterix_category *category,
                   const struct asterix_uap *uap, void *message, struct block *block)
{
    while (take_chance(script, 16)) {
        const struct asterix_item *item = uap->items[take_below(script, uap->length)];

        flag_item(category, item, message, !item_is_flagged(category, item, message));
    }
    block->size = asterix_encode(category, message, block->octets, sizeof block->octets);
    while (take_chance(script, 8)) {
        size_t at = take_below(script, block->size);

        block->octets[at] = take_octet(script);
    }
}

/* ---- Values ---- */

uint16_t take_peer(struct script *script, enum protocol protocol)
{
    static const uint8_t sics[PROTOCOL_COUNT][8] = {
        [PROTOCOL_CLUSTER] = {2, 2, 2, 2, 3, 3, 99, 4},
        [PROTOCOL_DATALINK] = {200, 200, 200, 200, 201, 201, 202, 203},
        [PROTOCOL_DIRECTED] = {210, 210, 210, 210, 211, 211, 211, 212},
    };

    return NODE(TAKE_ONE_OF(script, sics[protocol]));
}

static uint32_t take_address(struct script *script)
{
    static const uint8_t flights[] = {0, 0, 0, 0, 0, 1, 1, 2, 3, 4, 5};

    return FIRST_ADDRESS + TAKE_ONE_OF(script, flights);
}

static uint8_t take_bds(struct script *script)
{
    static const uint8_t usual[] = {0x40, 0x00, 0x10, 0x17, 0x20, 0x30, 0x50, 0xff};

    return TAKE_ONE_OF(script, usual);
}

/* Mostly short, and now and then as long as the wire allows. */
static uint8_t take_count(struct script *script)
{
    uint8_t octet = take_octet(script);

    return octet < 248 ? octet % 4 : octet;
}

static double take_time(struct script *script, const struct core *core)
{
    static const double offsets_s[] = {0, 0, 0, 0, -0.1, -1, 1, -5, -40, 40, 43200};

    return time_of_day_from(core->time_of_day.s + TAKE_ONE_OF(script, offsets_s)).s;
}

/* That of the aircraft's track, or of the one that only a roll-call finds, or any. */
static struct position take_position(struct script *script, const struct core *core,
                                     uint32_t address)
{
    const struct track *track = track_by_address(core, address);

    if (!take_chance(script, 4))
        return track ? track->motion.position : (struct position){49.8, 8.2, 0};

    double latitude_deg = take_between(script, 49, 51);
    return (struct position){latitude_deg, take_between(script, 7, 10), 3000};
}

static struct polar_velocity take_velocity(struct script *script)
{
    double speed_nm_s = take_between(script, 0, 0.5);

    return (struct polar_velocity){speed_nm_s, take_between(script, 0, 360)};
}

/* What a request aims at, or a radar reports. Flags nothing. */
static void take_target(struct script *script, const struct core *core,
                        struct target_report *target)
{
    target->address = take_address(script);
    target->track_number = take_below(script, 8);
    target->time_of_day_s = take_time(script, core);
    target->position = site_to_polar(&core->site, take_position(script, core, target->address));
    target->cartesian.x_nm = target->position.rho_nm * sin(to_radians(target->position.theta_deg));
    target->cartesian.y_nm = target->position.rho_nm * cos(to_radians(target->position.theta_deg));
    target->velocity = take_velocity(script);
}

/* ---- The three protocols ---- */

static void take_cluster_message(struct script *script, const struct core *core,
                                 struct block *block)
{
    static const uint8_t usual[] = {CAT017_TRACK_DATA,
                                    CAT017_TRACK_DATA,
                                    CAT017_TRACK_DATA_REQUEST,
                                    CAT017_TRACK_DATA_STOP,
                                    CAT017_CANCEL_TRACK_DATA,
                                    CAT017_CHANGE_OVER_FINAL,
                                    CAT017_CHANGE_OVER_FINAL_REPLY,
                                    CAT017_MOVE};
    struct cat017_message message = {.destination = OWN_ID};

    message.source = block->source = take_peer(script, PROTOCOL_CLUSTER);
    message.type = take_type(script, &cat017, TAKE_ONE_OF(script, usual), &message);
    message.address = take_address(script);
    message.drn = message.state = take_below(script, 4);
    if (message.has.position) {
        struct position position = take_position(script, core, message.address);

        message.position.latitude_deg = position.latitude_deg;
        message.position.longitude_deg = position.longitude_deg;
        message.level.flight_level = position.height_m / METRES_PER_FLIGHT_LEVEL;
        message.time_of_day_s = take_time(script, core);
        message.velocity = take_velocity(script);
        message.track_status.coasted = take_chance(script, 2);
    }
    message.node_count = message.address_count = take_count(script);
    for (unsigned i = 0; i < message.node_count; i++) {
        message.nodes[i] = OWN_ID + i;
        message.addresses[i] = message.address + i;
    }
    encode(script, &cat017, cat017.uap, &message, block);
}

static void take_datalink_details(struct script *script, struct cat018_message *message)
{
    static const uint8_t sizes[] = {7, 7, 7, 2, 28, 28, 29, 152, 153, 0, 254};
    unsigned bits = take_octet(script), priority = take_below(script, 32);

    message->result.cause = bits & 1;
    message->command = (struct cat018_command){bits & 1, bits & 2, bits & 4, bits & 8};
    message->report_request.position = message->report_request.speed = bits & 16;
    message->packet.size = sizes[bits % COUNT_OF(sizes)];
    message->packet_properties = (struct cat018_packet_properties){priority, bits >> 6};
    message->broadcast_properties =
        (struct cat018_broadcast_properties){priority / 2, 1, bits % 8, bits >> 3};
    message->gicb_period_s = bits >> 5;
    message->gicb_properties =
        (struct cat018_gicb_properties){priority, bits & 1, bits & 2, bits & 4, bits >> 3 & 3};
}

static void take_datalink_message(struct script *script, const struct core *core,
                                  struct block *block)
{
    static const uint8_t usual[] = {CAT018_GICB_EXTRACTION,
                                    CAT018_GICB_EXTRACTION,
                                    CAT018_GICB_EXTRACTION,
                                    CAT018_UPLINK_PACKET,
                                    CAT018_UPLINK_PACKET,
                                    CAT018_UPLINK_PACKET,
                                    CAT018_UPLINK_BROADCAST,
                                    CAT018_UPLINK_BROADCAST,
                                    CAT018_CANCEL_GICB_EXTRACTION,
                                    CAT018_CANCEL_UPLINK_PACKET,
                                    CAT018_CANCEL_UPLINK_BROADCAST,
                                    CAT018_AIRCRAFT_COMMAND,
                                    CAT018_DATA_XON,
                                    CAT018_DATA_XOFF};
    struct cat018_message message = {.destination = OWN_ID};

    message.source = block->source = take_peer(script, PROTOCOL_DATALINK);
    message.type = take_type(script, &cat018, TAKE_ONE_OF(script, usual), &message);
    message.address = take_address(script);
    message.packet_number = message.broadcast_number = message.gicb_number = take_below(script, 8);
    take_datalink_details(script, &message);
    if (message.has.bds) {
        message.bds = take_bds(script);
        message.time_of_day_s = take_time(script, core) + take_below(script, 8);
    }
    message.address_count = message.has.addresses ? take_count(script) : 0;
    for (unsigned i = 0; i < message.address_count; i++)
        message.addresses[i] = message.address + i;
    encode(script, &cat018, cat018.uap, &message, block);
}

static void take_modes(struct script *script, struct cat007_modes *modes)
{
    unsigned kind = take_below(script, 4);

    modes->has.pattern = kind != 1;
    modes->has.mip_number = kind & 1;
    modes->mip_number = 1;
    modes->lockout_override = kind == 2;
    do
        modes->pattern |= 1U << take_below(script, 30);
    while (take_chance(script, 2));
}

static void take_directed_message(struct script *script, const struct core *core,
                                  struct block *block)
{
    struct cat007_message message = {.destination = OWN_ID};

    message.source = block->source = take_peer(script, PROTOCOL_DIRECTED);
    message.type =
        take_type(script, &cat007, CAT007_POSITION_REQUEST + take_below(script, 4), &message);
    message.request.number = take_below(script, 16);
    message.request.priority = take_chance(script, 2);
    take_target(script, core, &message.target);
    if (message.has.modes)
        take_modes(script, &message.modes);
    if (message.has.window) {
        message.window.rho_end_nm = take_octet(script);
        message.window.theta_start_deg = take_between(script, 0, 360);
        message.window.theta_end_deg = take_between(script, 0, 360);
    }
    if (message.has.bds_codes) {
        message.bds_count = take_count(script);
        message.bds_codes[0] = take_bds(script);
        for (unsigned i = 1; i < message.bds_count; i++)
            message.bds_codes[i] = message.bds_codes[i - 1] + 0x11;
    }
    encode(script, &cat007, asterix_choose_uap(&cat007, message.type), &message, block);
}

void take_message(struct script *script, const struct core *core, enum protocol protocol,
                  struct block *block)
{
    if (protocol == PROTOCOL_CLUSTER)
        take_cluster_message(script, core, block);
    else if (protocol == PROTOCOL_DATALINK)
        take_datalink_message(script, core, block);
    else
        take_directed_message(script, core, block);
}

/* ---- Feeds ---- */

static void take_service_message(struct script *script, const struct core *core,
                                 struct block *block)
{
    struct cat034_message message = {.has = {.time = true, .sector = true}, .source = NODE(4)};

    message.type = take_chance(script, 4) ? CAT034_NORTH_MARKER : CAT034_SECTOR_CROSSING;
    message.time_of_day_s = take_time(script, core);
    message.sector_deg = take_between(script, 0, 360);
    message.rotation_period_s = take_below(script, 4);
    message.has.rotation_period = message.rotation_period_s > 0;
    encode(script, &cat034, cat034.uap, &message, block);
}

static void take_radar_report(struct script *script, const struct core *core, struct block *block)
{
    struct cat048_report report = {.source = NODE(4)};
    struct target_report *target = &report.target;
    unsigned without = take_octet(script), bits = take_octet(script);

    take_target(script, core, target);
    target->has.time = target->has.descriptor = true;
    target->has.position = !(without & 1);
    target->has.address = !(without & 2);
    target->has.track_number = !(without & 4);
    target->has.track_status = !(without & 8);
    target->has.velocity = target->has.cartesian = !(without & 16);
    target->has.level = target->has.mode_3a = !(without & 32);
    target->has.capability = target->has.callsign = !(without & 64);
    target->has.registers = !(without & 128);
    target->descriptor.type = (DETECTION_ROLL_CALL + bits) % 8;
    target->track_status.ended = bits & 8;
    target->capability.com = bits >> 4 & 3;
    target->capability.status = bits >> 6;
    target->register_count = take_count(script);
    target->registers[0].bds = take_bds(script);
    encode(script, &cat048, cat048.uap, &report, block);
}

void take_radar_message(struct script *script, const struct core *core, struct block *block)
{
    (take_chance(script, 4) ? take_service_message : take_radar_report)(script, core, block);
}

void take_surface_report(struct script *script, const struct core *core, struct block *block)
{
    struct cat014_report report = {.has = {.time = true, .descriptor = true, .position = true}};
    unsigned bits = take_octet(script);

    report.has.address = !(bits & 1);
    report.has.tracker = report.has.track_number = bits & 2;
    report.has.altitude = report.has.mode_3a = bits & 4;
    report.tracker.coasted = bits & 8;
    report.tracker.firmness = bits >> 4 & 3;
    report.descriptor.type = bits >> 6;
    report.address = take_address(script);
    report.track_number = take_below(script, 8);
    report.time_of_day_s = take_time(script, core);
    report.position.x_ft = take_between(script, -32768, 32767);
    encode(script, &cat014, cat014.uap, &report, block);
}
