#include "tests/protocol/directed/directed_rig.h"

#include "codec/categories/cat048.h"
#include "protocol/geo/coverage.h"
#include "protocol/station/station.h"
#include "protocol/tracks/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct directed_rig directed;

static void directed_prepare(void)
{
    static const struct directed_client_settings clients[] = {{CLIENT}, {OTHER_CLIENT}};

    memset(&directed, 0, sizeof directed);
    directed.map = coverage_from_radius(rig_settings(NULL).site, RANGE_NM);
    directed.settings = DIRECTED_DEFAULT_SETTINGS;
    directed.settings.clients = clients;
    directed.settings.client_count = COUNT_OF(clients);
    directed.station = rig_settings(directed.map);
    directed.station.directed = &directed.settings;
    directed.station.surveillance = true;
    directed.sim = (struct sim_settings){.scan_period_s = SCAN_S, .aircraft = directed.aircraft};
    directed.time_of_day_s = 36000;
    directed.route = (struct route){.port = 5000};
}

static void directed_finish(void)
{
    if (directed.rig)
        rig_finish(directed.rig);
    sky_free(directed.sim.sky);
    coverage_free(directed.map);
}

TCase *directed_case(Suite *suite, const char *name)
{
    TCase *test_case = suite_case(suite, name);

    tcase_add_checked_fixture(test_case, directed_prepare, directed_finish);
    return test_case;
}

struct sim_aircraft *directed_add_aircraft(uint32_t address, double rho_nm, double theta_deg)
{
    struct site site = site_at(directed.station.site);
    double level = rho_nm < 120 ? 100 : 350; /* above the radio horizon */
    struct position position = site_from_polar(&site, (struct polar_position){rho_nm, theta_deg},
                                               level * METRES_PER_FLIGHT_LEVEL);
    ck_assert_uint_lt(directed.sim.aircraft_count, MAX_AIRCRAFT);
    struct sim_aircraft *aircraft = &directed.aircraft[directed.sim.aircraft_count++];

    *aircraft = (struct sim_aircraft){.address = address,
                                      .callsign = "TEST42",
                                      .mode_a = 01234,
                                      .latitude_deg = position.latitude_deg,
                                      .longitude_deg = position.longitude_deg,
                                      .flight_level = level};
    return aircraft;
}

void directed_start_with(const struct sensor_driver *driver)
{
    directed.rig = rig_start(&directed.station, driver, &directed.sim, directed.time_of_day_s);
    directed.started_s = directed.rig->now.monotonic.s;
    directed_run(3 * SCAN_S + 0.01);
}

void directed_start(void)
{
    directed.sim.sky =
        sky_create(&directed.sim.traffic, directed.aircraft, directed.sim.aircraft_count);
    directed_start_with(&sim_driver);
}

void directed_use_map(struct coverage *map)
{
    struct coverage *old = directed.map;

    directed.map = map;
    directed.station.maps = rig_settings(map).maps;
    if (directed.rig)
        station_reconfigure(directed.rig->station, directed.rig->now, &directed.station);
    coverage_free(old);
}

void directed_decode(const struct sent *sent, struct cat007_message *message)
{
    rig_decode(sent, message);
    if (message->source != directed.station.id || message->destination != sent->peer)
        ck_abort_msg("an answer has the wrong source or destination");
}

static void note_published(const struct sent *sent)
{
    struct cat048_report message;

    rig_decode(sent, &message);
    if (message.target.descriptor.type != DETECTION_NONE)
        directed.last_published = message.target;
}

void directed_collect(void)
{
    for (const struct sent *sent; (sent = rig_take(directed.rig));) {
        if (sent->is_output && sent->block[0] == 48)
            note_published(sent);
        if (sent->is_output)
            continue;
        ck_assert_uint_lt(directed.answer_count, MAX_ANSWERS);
        struct answer *answer = &directed.answers[directed.answer_count++];
        directed_decode(sent, &answer->message);
        answer->route = sent->route;
        answer->at_s = sent->at.monotonic.s - directed.started_s;
    }
}

void directed_run(double seconds)
{
    rig_run(directed.rig, seconds);
    directed_collect();
}

double directed_now_s(void)
{
    return directed.rig->now.monotonic.s - directed.started_s;
}

static struct cat007_message bare_request(enum cat007_type type, uint16_t number)
{
    return (struct cat007_message){
        .has.request = true,
        .source = CLIENT,
        .destination = directed.station.id,
        .type = type,
        .request.number = number,
        .target = {.has.time = true, .time_of_day_s = directed.rig->now.utc.s},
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

struct cat007_message with_priority(struct cat007_message request)
{
    request.request.priority = true;
    return request;
}

struct cat007_message from_other_client(struct cat007_message request)
{
    request.source = OTHER_CLIENT;
    return request;
}

uint16_t directed_track_number(uint32_t address)
{
    const struct track *track = track_by_address(directed.rig->core, address);

    ck_assert_ptr_nonnull(track);
    return track->number;
}

void directed_send_block(const uint8_t *block, size_t size)
{
    rig_receive(directed.rig, PROTOCOL_DIRECTED, &directed.route, block, size);
    directed_collect();
}

void directed_send(struct cat007_message request)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    directed_send_block(block, cat007_encode(&request, block, sizeof block));
}

const char *directed_first_answer(struct cat007_message request)
{
    static char text[64];
    size_t before = directed.answer_count;

    directed_send(request);
    ck_assert_uint_eq(directed.answer_count, before + 1);
    const struct cat007_message *answer = &directed.answers[before].message;
    ck_assert_uint_le(answer->type, CAT007_REJECT);
    ck_assert_uint_eq(answer->destination, request.source);
    ck_assert_uint_eq(answer->request.number, request.request.number);
    ck_assert(answer->request.priority == request.request.priority);

    int length = snprintf(text, sizeof text, answer->type == CAT007_REJECT ? "reject" : "ack");
    for (size_t i = 0; i < answer->target.warning_count && i < 8; i++)
        length += snprintf(text + length, sizeof text - length, " %u", answer->target.warnings[i]);
    return text;
}

const char *directed_transcript(uint16_t number)
{
    static char transcript[MAX_ANSWERS + 1];
    size_t length = 0;

    for (size_t i = 0; i < directed.answer_count; i++) {
        if (directed.answers[i].message.request.number == number)
            transcript[length++] = "ARFCT"[directed.answers[i].message.type];
    }
    transcript[length] = '\0';
    return transcript;
}

const char *directed_interrogate(struct cat007_message request)
{
    directed_send(request);
    directed_run(3 * SCAN_S);
    return directed_transcript(request.request.number);
}

const struct answer *directed_answer(uint16_t number, enum cat007_type type)
{
    for (size_t i = 0; i < directed.answer_count; i++) {
        const struct cat007_message *message = &directed.answers[i].message;

        if (message->request.number == number && message->type == type)
            return &directed.answers[i];
    }
    ck_abort_msg("request %u has no answer of type %d, only %s", number, type,
                 directed_transcript(number));
    return &directed.answers[0];
}

const struct target_report *directed_target(uint16_t number)
{
    return &directed_answer(number, CAT007_TARGET_REPORT)->message.target;
}

const struct cat007_result *directed_result(uint16_t number)
{
    return &directed_answer(number, CAT007_FINISHED)->message.result;
}

const char *directed_flags(uint16_t number)
{
    static char text[sizeof "NTAC"];
    const struct cat007_result *result = directed_result(number);

    snprintf(text, sizeof text, "%s%s%s%s", result->truncation.not_executed ? "N" : "",
             result->truncation.truncated ? "T" : "", result->truncation.activated ? "A" : "",
             result->truncation.activated_throughout ? "C" : "");
    return text;
}
