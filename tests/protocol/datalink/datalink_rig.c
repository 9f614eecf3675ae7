#include "tests/protocol/datalink/datalink_rig.h"

#include "codec/categories/cat048.h"
#include "codec/categories/list.h"
#include "codec/text.h"
#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct datalink_rig dl;

static char text[16384];

PRINTF_LIKE(1) static void append(const char *format, ...)
{
    size_t used = strlen(text);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text + used, sizeof text - used, format, arguments);
    va_end(arguments);
}

/* ---- Setting up ---- */

static void set_up(void)
{
    dl = (struct datalink_rig){
        .settings = DATALINK_DEFAULT_SETTINGS,
        .users = {{GDLP, DATALINK_ROLE_GDLP},
                  {OTHER_GDLP, DATALINK_ROLE_GDLP},
                  {LOCAL, DATALINK_ROLE_LOCAL}},
        .sim = {.aircraft = dl.aircraft, .aircraft_count = 1},
        .aircraft = {{.address = JET,
                      .callsign = "TEST42",
                      .mode_a = 01000,
                      .latitude_deg = 50,
                      .longitude_deg = 9.5,
                      .flight_level = 350,
                      .speed_kt = 360,
                      .heading_deg = 90}},
        .driver = sim_driver,
        .time_of_day_s = 36000,
        .map = coverage_from_radius((struct position){50, 8, 100}, 200),
    };
    dl.settings.users = dl.users;
    dl.settings.user_count = 3;
    dl.settings.keep_alive_s = dl.settings.t3_s = 3600;
    dl.station = rig_settings(dl.map);
    dl.station.datalink = &dl.settings;
    dl.station.surveillance = true;
    TAILQ_INIT(&dl.inbox);
}

static void tear_down(void)
{
    dl_forget();
    rig_finish(dl.rig);
    sky_free(dl.sim.sky);
    coverage_free(dl.map);
}

TCase *dl_case(Suite *suite, const char *name)
{
    TCase *test_case = suite_case(suite, name);

    tcase_add_checked_fixture(test_case, set_up, tear_down);
    return test_case;
}

struct sim_aircraft *dl_add_prop(void)
{
    struct sim_aircraft *prop = &dl.aircraft[dl.sim.aircraft_count++];

    *prop = (struct sim_aircraft){
        .address = PROP, .latitude_deg = 50, .longitude_deg = 7, .flight_level = 80};
    return prop;
}

static void *open_listener(struct sensor_host *host, const struct sensor_setup *setup,
                           struct sensor_capabilities *capabilities, char *error, size_t error_size)
{
    void *sensor = sim_driver.open(host, setup, capabilities, error, error_size);

    capabilities->interrogates = capabilities->packets = capabilities->broadcasts = false;
    return sensor;
}

void dl_only_listen(void)
{
    dl.driver.open = open_listener;
}

static bool too_late(void *sensor, uint64_t job)
{
    (void)sensor;
    (void)job;
    return false;
}

void dl_never_withdraw(void)
{
    dl.driver.withdraw = too_late;
}

void dl_start_without_users(void)
{
    dl.sim.sky = sky_create(&dl.sim.traffic, dl.sim.aircraft, dl.sim.aircraft_count);
    sky_keep_receptions(dl.sim.sky);
    dl.rig = rig_start(&dl.station, &dl.driver, &dl.sim, dl.time_of_day_s);
}

void dl_start(void)
{
    dl_start_without_users();
    dl_run(STARTED_S);
    for (size_t i = 0; i < dl.settings.user_count; i++)
        dl_send_bare(dl.users[i].id, CAT018_ASSOCIATE_REQ);
    dl_forget();
}

/* ---- Listening ---- */

static void count_registers(const struct sent *sent)
{
    struct cat048_report message;

    rig_decode(sent, &message);
    for (size_t i = 0; message.target.has.registers && i < message.target.register_count; i++)
        dl.published[message.target.registers[i].bds]++;
}

static void keep(const struct sent *sent)
{
    struct heard *heard = malloc(sizeof *heard);
    const struct cat018_message *message = &heard->message;

    heard->at = sent->at;
    heard->route = sent->route;
    rig_decode(sent, &heard->message);
    if (message->source != dl.station.id || message->destination != sent->peer)
        ck_abort_msg("a message of type %02X has the wrong source or destination", message->type);
    TAILQ_INSERT_TAIL(&dl.inbox, heard, link);
}

static void collect(void)
{
    for (const struct sent *sent; (sent = rig_take(dl.rig));) {
        if (sent->block[0] == 18)
            keep(sent);
        else if (sent->block[0] == 48)
            count_registers(sent);
    }
}

static const struct heard *take(struct heard *heard)
{
    free(dl.taken);
    dl.taken = heard;
    if (heard)
        TAILQ_REMOVE(&dl.inbox, heard, link);
    return heard;
}

const struct heard *dl_take_any(void)
{
    collect();
    return take(TAILQ_FIRST(&dl.inbox));
}

const struct heard *dl_take(uint16_t user, enum cat018_type type)
{
    struct heard *heard;

    collect();
    TAILQ_FOREACH(heard, &dl.inbox, link)
        if (heard->message.destination == user && heard->message.type == type)
            break;
    return take(heard);
}

const struct cat018_message *dl_must_take(uint16_t user, enum cat018_type type)
{
    const struct heard *heard = dl_take(user, type);

    ck_assert_msg(heard, "no %s has come", asterix_type_name(18, type));
    return &heard->message;
}

unsigned dl_count(uint16_t user, enum cat018_type type)
{
    unsigned count = 0;

    while (dl_take(user, type))
        count++;
    return count;
}

void dl_forget(void)
{
    while (dl_take_any())
        continue;
}

static const char *short_name(enum cat018_type type)
{
    switch (type) {
    case CAT018_GICB_EXTRACTION_ACK:
    case CAT018_UPLINK_PACKET_ACK:
    case CAT018_UPLINK_BROADCAST_ACK:
        return "ack";
    case CAT018_GICB_RESPONSE:
        return "response";
    case CAT018_AIRCRAFT_REPORT:
        return "report";
    case CAT018_DOWNLINK_PACKET:
        return "packet";
    default:
        return asterix_type_name(18, type);
    }
}

static void describe(const struct cat018_message *message)
{
    const struct cat018_status *status = &message->status;
    char hex[HEX_TEXT_SIZE(sizeof message->packet.octets)];

    append("%s%s", text[0] ? ", " : "", short_name(message->type));
    if (message->has.gicb_number)
        append(" %u", message->gicb_number);
    if (message->has.packet_numbers)
        append(" %u", message->packet_numbers[0]);
    if (message->has.broadcast_number)
        append(" %u", message->broadcast_number);
    if (message->has.addresses)
        append(" %06X", message->addresses[0]);
    if (message->has.packet)
        append(" %s", text_from_hex(message->packet.octets, message->packet.size, hex));
    if (message->has.broadcast)
        append(" %s", text_from_hex(message->broadcast, sizeof message->broadcast, hex));
    if (message->has.result)
        append(" %u/%u", message->result.cause, message->result.diag);
    if (message->has.ii_code)
        append(" II %u>%u", message->ii_code.previous, message->ii_code.current);
    if (message->has.status)
        append(" %06X%s%s%s%s%s%s", message->address,
               status->uplink_disabled_by_default ? " UDS" : "",
               status->downlink_disabled_by_default ? " DDS" : "",
               status->uplink_disabled ? " UCS" : "", status->downlink_disabled ? " DCS" : "",
               status->exited ? " EI" : "", status->read_only ? " IC" : "");
}

const char *dl_transcript(uint16_t user)
{
    collect();
    text[0] = '\0';
    for (struct heard *heard = TAILQ_FIRST(&dl.inbox), *next; heard; heard = next) {
        next = TAILQ_NEXT(heard, link);
        if (heard->message.destination == user)
            describe(&take(heard)->message);
    }
    return text;
}

const char *dl_received(uint32_t address)
{
    const struct transponder *transponder = &sky_find(dl.sim.sky, address)->transponder;

    text[0] = '\0';
    for (size_t i = 0; i < transponder->reception_count; i++)
        append("%s%02x", i ? " " : "", transponder->receptions[i].packet.octets[0]);
    return text;
}

static void describe_request(void *context, const struct open_request *request)
{
    (void)context;
    append("%s%s %u %s: %s", text[0] ? "; " : "", request->kind, request->number, request->state,
           request->detail);
}

const char *dl_requests(void)
{
    text[0] = '\0';
    station_visit_requests(dl.rig->station, describe_request, NULL);
    return text;
}

double dl_metric(const char *name, const char *label_value)
{
    return rig_metric(dl.rig, name, label_value);
}

/* ---- Acting ---- */

void dl_run(double seconds)
{
    rig_run(dl.rig, seconds);
    collect();
}

double dl_now_s(void)
{
    return sky_time(dl.sim.sky, dl.rig->now.monotonic.s);
}

void dl_detect(uint32_t address, struct polar_position position, const struct target_report *items)
{
    struct sensor_report report = {.key = 0};

    if (items)
        report.target = *items;
    report.target.has.address = report.target.has.position = true;
    report.target.address = address;
    report.target.position = position;
    station_sensor_event(dl.rig->station, dl.rig->now,
                         &(struct sensor_event){.kind = SENSOR_EVENT_REPORT, .report = &report});
}

struct polar_position dl_track_position(uint32_t address)
{
    return track_by_address(dl.rig->core, address)->polar;
}

void dl_reload(void)
{
    station_reconfigure(dl.rig->station, dl.rig->now, &dl.station);
}

struct route dl_route(uint16_t user)
{
    return (struct route){.connection = user, .port = user};
}

void dl_send_by(struct route route, uint16_t user, struct cat018_message message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    message.source = user;
    message.destination = dl.station.id;
    rig_receive(dl.rig, PROTOCOL_DATALINK, &route, block,
                cat018_encode(&message, block, sizeof block));
}

void dl_send(uint16_t user, struct cat018_message message)
{
    dl_send_by(dl_route(user), user, message);
}

void dl_send_bare(uint16_t user, enum cat018_type type)
{
    dl_send(user, (struct cat018_message){.type = type});
}

void dl_disconnect(uint16_t user)
{
    struct route route = dl_route(user);

    station_link_down(dl.rig->station, dl.rig->now, PROTOCOL_DATALINK, user, &route, "closed");
}

/* ---- Messages ---- */

struct cat018_message dl_gicb(uint32_t number, uint32_t address, uint8_t bds)
{
    return (struct cat018_message){
        .type = CAT018_GICB_EXTRACTION,
        .has = {.address = true, .gicb_number = true, .bds = true},
        .address = address,
        .gicb_number = number,
        .bds = bds,
    };
}

struct cat018_message dl_periodic(uint32_t number, uint8_t bds, uint16_t period_s)
{
    struct cat018_message request = dl_gicb(number, JET, bds);

    request.has.gicb_period = true;
    request.gicb_period_s = period_s;
    return request;
}

struct cat018_message dl_packet(uint32_t number, uint32_t address, uint8_t size)
{
    struct cat018_message request = {
        .type = CAT018_UPLINK_PACKET,
        .has = {.address = true, .packet_number = true, .packet_properties = true, .packet = true},
        .address = address,
        .packet_number = number,
        .packet.size = size,
    };

    memset(request.packet.octets, (uint8_t)number, size);
    return request;
}

struct cat018_message dl_broadcast(uint32_t number, uint8_t priority, uint8_t duration_s,
                                   uint32_t sectors)
{
    return (struct cat018_message){
        .type = CAT018_UPLINK_BROADCAST,
        .has = {.broadcast_number = true,
                .broadcast_properties = true,
                .broadcast_prefix = true,
                .broadcast = true},
        .broadcast_number = number,
        .broadcast_properties = {priority, 15, duration_s, sectors},
        .broadcast = {(uint8_t)number},
    };
}

struct cat018_message dl_command(uint32_t address, struct cat018_command command)
{
    return (struct cat018_message){
        .type = CAT018_AIRCRAFT_COMMAND,
        .has = {.address = true, .command = true, .report_request = true},
        .address = address,
        .command = command,
    };
}

struct cat018_message dl_flow(enum cat018_type type, uint32_t address)
{
    return (struct cat018_message){
        .type = type, .has.addresses = true, .address_count = 1, .addresses = {address}};
}

/* In each service, the type of the cancellation follows that of the request. */
struct cat018_message dl_cancel_all(struct cat018_message request)
{
    return (struct cat018_message){
        .type = request.type + 1, .has.address = request.has.address, .address = request.address};
}

struct cat018_message dl_cancel(struct cat018_message request)
{
    struct cat018_message cancel = dl_cancel_all(request);

    cancel.has.gicb_number = request.has.gicb_number;
    cancel.gicb_number = request.gicb_number;
    cancel.has.packet_number = request.has.packet_number;
    cancel.packet_number = request.packet_number;
    cancel.has.broadcast_number = request.has.broadcast_number;
    cancel.broadcast_number = request.broadcast_number;
    return cancel;
}
