#include "tests/protocol/directed/desk.h"

#include "codec/categories/cat048.h"
#include "protocol/geo/coverage.h"
#include "protocol/tracks/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct desk desk;

static void desk_prepare(void)
{
    static const struct directed_client_settings clients[] = {{DESK_CLIENT}, {DESK_OTHER_CLIENT}};

    memset(&desk, 0, sizeof desk);
    desk.map = coverage_from_radius(rig_settings(NULL).site, DESK_RANGE_NM);
    desk.directed = DIRECTED_DEFAULT_SETTINGS;
    desk.directed.clients = clients;
    desk.directed.client_count = COUNT_OF(clients);
    desk.station = rig_settings(desk.map);
    desk.station.directed = &desk.directed;
    desk.station.surveillance = true;
    desk.sim = (struct sim_settings){.scan_period_s = DESK_SCAN_S, .aircraft = desk.aircraft};
    desk.time_of_day_s = 36000;
    desk.route = (struct route){.port = 5000};
}

static void desk_finish(void)
{
    if (desk.rig)
        rig_finish(desk.rig);
    sky_free(desk.sim.sky);
    coverage_free(desk.map);
}

TCase *desk_case(Suite *suite, const char *name)
{
    TCase *test_case = suite_case(suite, name);

    tcase_add_checked_fixture(test_case, desk_prepare, desk_finish);
    return test_case;
}

struct sim_aircraft *desk_add_aircraft(uint32_t address, double rho_nm, double theta_deg)
{
    struct site site = site_at(desk.station.site);
    double level = rho_nm < 120 ? 100 : 350; /* above the radio horizon */
    struct position position = site_from_polar(&site, (struct polar_position){rho_nm, theta_deg},
                                               level * METRES_PER_FLIGHT_LEVEL);
    ck_assert_uint_lt(desk.sim.aircraft_count, DESK_MAX_AIRCRAFT);
    struct sim_aircraft *aircraft = &desk.aircraft[desk.sim.aircraft_count++];

    *aircraft = (struct sim_aircraft){.address = address,
                                      .callsign = "TEST42",
                                      .mode_a = 01234,
                                      .latitude_deg = position.latitude_deg,
                                      .longitude_deg = position.longitude_deg,
                                      .flight_level = level};
    return aircraft;
}

void desk_start_with(const struct sensor_driver *driver)
{
    desk.rig = rig_start(&desk.station, driver, &desk.sim, desk.time_of_day_s);
    desk.started_s = desk.rig->now.monotonic.s;
    desk_run(3 * DESK_SCAN_S + 0.01);
}

void desk_start(void)
{
    desk.sim.sky = sky_create(&desk.sim.traffic, desk.aircraft, desk.sim.aircraft_count);
    desk_start_with(&sim_driver);
}

void desk_decode(const struct sent *sent, struct cat007_message *message)
{
    rig_decode(sent, message);
    if (message->source != desk.station.id || message->destination != sent->peer)
        ck_abort_msg("an answer has the wrong source or destination");
}

static void note_published(const struct sent *sent)
{
    struct cat048_report message;

    rig_decode(sent, &message);
    if (message.target.descriptor.type != DETECTION_NONE)
        desk.last_published = message.target;
}

void desk_collect(void)
{
    for (const struct sent *sent; (sent = rig_take(desk.rig));) {
        if (sent->is_output && sent->block[0] == 48)
            note_published(sent);
        if (sent->is_output)
            continue;
        ck_assert_uint_lt(desk.answer_count, DESK_MAX_ANSWERS);
        struct answer *answer = &desk.answers[desk.answer_count++];
        desk_decode(sent, &answer->message);
        answer->route = sent->route;
        answer->at_s = sent->at.monotonic.s - desk.started_s;
    }
}

void desk_run(double seconds)
{
    rig_run(desk.rig, seconds);
    desk_collect();
}

double desk_now_s(void)
{
    return desk.rig->now.monotonic.s - desk.started_s;
}

static struct cat007_message bare_request(enum cat007_type type, uint16_t number)
{
    return (struct cat007_message){
        .has.request = true,
        .source = DESK_CLIENT,
        .destination = desk.station.id,
        .type = type,
        .request.number = number,
        .target = {.has.time = true, .time_of_day_s = desk.rig->now.utc.s},
    };
}

struct cat007_message position_request(uint16_t number, double rho_nm, double theta_deg)
{
    struct cat007_message request = bare_request(CAT007_POSITION_REQUEST, number);

    request.target.has.position = request.target.has.cartesian = true;
    request.target.position = (struct polar_position){rho_nm, theta_deg};
    request.target.cartesian.x_nm = rho_nm * sin(to_radians(theta_deg));
    request.target.cartesian.y_nm = rho_nm * cos(to_radians(theta_deg));
    return request;
}

struct cat007_message window_request(uint16_t number, struct polar_window window)
{
    struct cat007_message request = bare_request(CAT007_WINDOW_REQUEST, number);

    request.has.window = true;
    request.window = window;
    return request;
}

struct cat007_message track_request(uint16_t number, uint16_t track_number)
{
    struct cat007_message request = bare_request(CAT007_TRACK_REQUEST, number);

    request.target.has.track_number = true;
    request.target.track_number = track_number;
    return request;
}

struct cat007_message register_request(uint16_t number, uint32_t address, uint8_t bds)
{
    struct cat007_message request = bare_request(CAT007_BDS_REQUEST, number);

    request.has.bds_codes = true;
    request.bds_codes[request.bds_count++] = bds;
    return with_address(request, address);
}

struct cat007_message with_modes(struct cat007_message request, uint32_t modes)
{
    request.has.modes = request.modes.has.pattern = true;
    request.modes.pattern = modes;
    return request;
}

struct cat007_message with_address(struct cat007_message request, uint32_t address)
{
    request.target.has.address = true;
    request.target.address = address;
    return request;
}

uint16_t desk_track_number(uint32_t address)
{
    const struct track *track = track_by_address(desk.rig->core, address);

    ck_assert_ptr_nonnull(track);
    return track->number;
}

void desk_send_block(const uint8_t *block, size_t size)
{
    rig_receive(desk.rig, PROTOCOL_DIRECTED, &desk.route, block, size);
    desk_collect();
}

void desk_send(struct cat007_message request)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    desk_send_block(block, cat007_encode(&request, block, sizeof block));
}

const char *desk_ask(struct cat007_message request)
{
    static char text[64];
    size_t before = desk.answer_count;

    desk_send(request);
    ck_assert_uint_eq(desk.answer_count, before + 1);
    const struct cat007_message *answer = &desk.answers[before].message;
    ck_assert_uint_le(answer->type, CAT007_REJECT);
    ck_assert_uint_eq(answer->destination, request.source);
    ck_assert_uint_eq(answer->request.number, request.request.number);
    ck_assert(answer->request.priority == request.request.priority);

    int length = snprintf(text, sizeof text, answer->type == CAT007_REJECT ? "reject" : "ack");
    for (size_t i = 0; i < answer->target.warning_count && i < 8; i++)
        length += snprintf(text + length, sizeof text - length, " %u", answer->target.warnings[i]);
    return text;
}

const char *desk_story(uint16_t number)
{
    static char story[DESK_MAX_ANSWERS + 1];
    size_t length = 0;

    for (size_t i = 0; i < desk.answer_count; i++) {
        if (desk.answers[i].message.request.number == number)
            story[length++] = "ARFCT"[desk.answers[i].message.type];
    }
    story[length] = '\0';
    return story;
}

const char *desk_interrogate(struct cat007_message request)
{
    desk_send(request);
    desk_run(3 * DESK_SCAN_S);
    return desk_story(request.request.number);
}

const struct answer *desk_answer(uint16_t number, enum cat007_type type)
{
    for (size_t i = 0; i < desk.answer_count; i++) {
        const struct cat007_message *message = &desk.answers[i].message;

        if (message->request.number == number && message->type == type)
            return &desk.answers[i];
    }
    ck_abort_msg("request %u has no answer of type %d, only %s", number, type, desk_story(number));
    return &desk.answers[0];
}

const struct target_report *desk_target(uint16_t number)
{
    return &desk_answer(number, CAT007_TARGET_REPORT)->message.target;
}

const struct cat007_result *desk_result(uint16_t number)
{
    return &desk_answer(number, CAT007_FINISHED)->message.result;
}

const char *desk_flags(uint16_t number)
{
    static char text[sizeof "NTAC"];
    const struct cat007_result *result = desk_result(number);

    snprintf(text, sizeof text, "%s%s%s%s", result->truncation.not_executed ? "N" : "",
             result->truncation.truncated ? "T" : "", result->truncation.activated ? "A" : "",
             result->truncation.activated_throughout ? "C" : "");
    return text;
}
