/* Each line of vectors.jsonl against the message that it says it means, in the file's order. */
#include "codec/base.h"
#include "codec/categories/cat007.h"
#include "codec/categories/cat014.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/list.h"
#include "codec/check.h"
#include "codec/decode.h"
#include "codec/table.h"
#include "tests/codec/blocks.h"
#include "tests/codec/properties.h"
#include "tests/support/suite.h"

#include <jansson.h>
#include <stdlib.h>

/* clang-format off */

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are member designators. */
#define WITH(member) .has.member = true, .member
#define FROM_TO(from, to, kind) WITH(source) = from, WITH(destination) = to, WITH(type) = kind
#define CLUSTER(from, kind, ...) \
    {&cat017, &(struct cat017_message){FROM_TO(from, 0x1401, CAT017_##kind), __VA_ARGS__}}
#define FROM_USER(kind, ...) \
    {&cat018, &(struct cat018_message){FROM_TO(0x14C8, 0x1401, CAT018_##kind), __VA_ARGS__}}
#define TO_USER(kind, ...) \
    {&cat018, &(struct cat018_message){FROM_TO(0x1401, 0x14C8, CAT018_##kind), __VA_ARGS__}}
#define DIRECTED(from, to, kind, ...) \
    {&cat007, &(struct cat007_message){FROM_TO(from, to, CAT007_##kind), WITH(request).number = 1, \
                                       .target.has.time = true, .target.time_of_day_s = NOON, \
                                       __VA_ARGS__}}
#define REQUEST(kind, ...) DIRECTED(0x14D2, 0x1401, kind, __VA_ARGS__)
#define ANSWER(kind, ...) DIRECTED(0x1401, 0x14D2, kind, __VA_ARGS__)
#define TARGET(member) .target.has.member = true, .target.member
/* NOLINTEND(bugprone-macro-parentheses) */

#define NOON 43200.5
#define AT_NOON .has.time = true, .time_of_day_s = NOON
#define AIRCRAFT WITH(address) = 0x3C6586
#define KNOTS_450 (450 / 3600.0)
#define REGISTER_40 {0xC4, 0x60, 0x00, 0x30, 0xAA, 0x00, 0x00}
#define RESULT(cause, diag) WITH(result) = {CAT018_CAUSE_##cause, CAT018_DIAG_##diag}

static const struct meaning {
    const struct asterix_category *category;
    const void *message;
} meanings[] = {
    CLUSTER(0x1402, NETWORK_INFORMATION, WITH(nodes) = {0x1401, 0x1402}, .node_count = 2),
    CLUSTER(0x1402, TRACK_DATA, AIRCRAFT, AT_NOON, WITH(position) = {51.15962, 9.86748},
            WITH(mode_3a).code = 01000, WITH(level).flight_level = 350,
            WITH(velocity) = {KNOTS_450, 90}, WITH(capability).ca = 5),
    CLUSTER(0x1402, TRACK_DATA, AIRCRAFT, AT_NOON, WITH(drn) = 2,
            WITH(position) = {-33.75, -70.3125},
            WITH(mode_3a) = {.not_extracted = true, .code = 07700}, WITH(level).flight_level = -1,
            WITH(velocity) = {0, 0}, WITH(capability) = {.ca = 4, .ii_only = true},
            WITH(track_status).coasted = true),
    CLUSTER(0x1402, TRACK_DATA_REQUEST, AIRCRAFT),
    CLUSTER(0x1402, TRACK_DATA_STOP, AIRCRAFT),
    CLUSTER(0x1402, CANCEL_TRACK_DATA, AIRCRAFT, WITH(drn) = 2),
    CLUSTER(0x1402, TRACK_DATA_STOP_ACK, AIRCRAFT),
    CLUSTER(0x1402, CHANGE_OVER, WITH(addresses) = {0x3C6586, 0x4840D6}, .address_count = 2),
    CLUSTER(0x1402, CHANGE_OVER_FINAL, .has.addresses = true),
    CLUSTER(0x1402, CHANGE_OVER_REPLY, WITH(addresses) = {0x3C6586}, .address_count = 1),
    CLUSTER(0x1402, CHANGE_OVER_FINAL_REPLY, WITH(addresses) = {0x4840D6}, .address_count = 1),
    CLUSTER(0x1463, MOVE, WITH(state) = 3),
    CLUSTER(0x1402, MOVE_ACK, WITH(state) = 3),

    FROM_USER(ASSOCIATE_REQ, ),
    TO_USER(ASSOCIATE_RESP, RESULT(ACCEPTED, NONE), WITH(ii_code) = {5, 5}),
    FROM_USER(RELEASE_REQ, ),
    TO_USER(RELEASE_RESP, RESULT(ACCEPTED, NONE)),
    TO_USER(ABORT_REQ, RESULT(CANCELLED, T3_EXPIRED)),
    FROM_USER(KEEP_ALIVE, ),
    TO_USER(AIRCRAFT_REPORT, AIRCRAFT, WITH(status).read_only = true, WITH(com) = 3,
            WITH(eca) = {0x10, 0x03, 0x0A, 0x80, 0xED, 0, 0}, WITH(position) = {100, 202.5},
            WITH(cartesian) = {-38.25, -92.25}, WITH(callsign) = "TEST42",
            WITH(mode_3a).code = 01000, WITH(level).flight_level = 350,
            .has.speed = true, .speed_nm_s = KNOTS_450, .has.heading = true, .heading_deg = 90,
            WITH(cqf).factor = 126, WITH(cqf_method) = 1),
    FROM_USER(AIRCRAFT_COMMAND, AIRCRAFT, WITH(command) = {.set_uplink = true, .stop_uplink = true},
              WITH(report_request) = {.status = true, .position = true, .callsign = true}),
    TO_USER(II_CODE_CHANGE, WITH(ii_code) = {.previous = 5, .current = 7}),
    FROM_USER(UPLINK_PACKET, AIRCRAFT, WITH(packet_number) = 7,
              WITH(packet_properties) = {31, CAT018_PACKET_MSP},
              WITH(packet) = {3, {0x01, 0xAA, 0xBB}}),
    FROM_USER(CANCEL_UPLINK_PACKET, AIRCRAFT, WITH(packet_number) = 7),
    TO_USER(UPLINK_PACKET_ACK, AIRCRAFT, RESULT(FINISHED, NONE), WITH(packet_numbers) = {7, 8},
            .packet_number_count = 2),
    TO_USER(DOWNLINK_PACKET, AIRCRAFT, WITH(packet) = {2, {0x01, 0xCC}}),
    FROM_USER(DATA_XON, WITH(addresses) = {0x3C6586}, .address_count = 1),
    FROM_USER(DATA_XOFF, WITH(addresses) = {0x3C6586}, .address_count = 1),
    FROM_USER(UPLINK_BROADCAST, WITH(broadcast_number) = 7,
              WITH(broadcast_properties) = {9, 15, 10, 1 << 0 | 1 << 1 | 1 << 16},
              WITH(broadcast_prefix) = 0x12345, WITH(broadcast) = {1, 2, 3, 4, 5, 6, 7}),
    FROM_USER(CANCEL_UPLINK_BROADCAST, ),
    TO_USER(UPLINK_BROADCAST_ACK, RESULT(DELAYED, NONE), WITH(broadcast_number) = 7),
    TO_USER(DOWNLINK_BROADCAST, AIRCRAFT, AT_NOON,
            WITH(broadcast) = {0x20, 0x50, 0x54, 0xD4, 0xD3, 0x28, 0x20}),
    FROM_USER(GICB_EXTRACTION, AIRCRAFT, AT_NOON, WITH(gicb_number) = 7, WITH(bds) = 0x40,
              .has.gicb_period = true, .gicb_period_s = 10,
              WITH(gicb_properties) = {.priority = 16, .strict_period = true,
                                       .destination = CAT018_REPLY_TO_BOTH}),
    FROM_USER(CANCEL_GICB_EXTRACTION, AIRCRAFT, WITH(gicb_number) = 7),
    TO_USER(GICB_EXTRACTION_ACK, AIRCRAFT, RESULT(REJECTED, DUPLICATE_NUMBER),
            WITH(gicb_number) = 7),
    TO_USER(GICB_RESPONSE, AIRCRAFT, AT_NOON, RESULT(IN_PROGRESS, NONE), WITH(gicb_number) = 7,
            WITH(bds) = 0x40, WITH(gicb_data) = REGISTER_40),

    ANSWER(ACKNOWLEDGE, TARGET(warnings) = {64, 66}, .target.warning_count = 2),
    ANSWER(REJECT, TARGET(warnings) = {69}, .target.warning_count = 1),
    ANSWER(FINISHED, WITH(result) = {
        .has = {.truncation = true, .all_call = true, .selective = true},
        .truncation = {.activated = true, .activated_throughout = true},
        .lockout = CAT007_LOCKOUT_OVERRIDDEN, .all_call_count = 3, .selective_count = 2}),
    ANSWER(COMPLETED, ),
    ANSWER(TARGET_REPORT, TARGET(descriptor) = {.type = DETECTION_ROLL_CALL, .simulated = true},
           TARGET(position) = {100, 45}, TARGET(mode_3a).code = 01000,
           TARGET(level).flight_level = 350, TARGET(address) = 0x3C6586,
           TARGET(callsign) = "TEST42", TARGET(registers) = {{0x40, REGISTER_40}},
           .target.register_count = 1, TARGET(track_number) = 77,
           TARGET(velocity) = {KNOTS_450, 90}, TARGET(track_status).sensors = TRACK_SENSORS_SSR,
           TARGET(capability) = {.com = 3, .specific_services = true, .altitude_25_ft = true,
                                 .identification = true}),
    REQUEST(POSITION_REQUEST, .request.priority = true, TARGET(position) = {100, 112.5},
            TARGET(cartesian) = {92.25, -38.25}, TARGET(velocity) = {KNOTS_450, 90},
            WITH(modes) = {WITH(pattern) = CAT007_MODE_M3A | CAT007_MODE_MC}),
    REQUEST(WINDOW_REQUEST, WITH(window) = {10, 50, 337.5, 22.5},
            WITH(modes) = {WITH(mip_number) = 2}),
    REQUEST(TRACK_REQUEST, TARGET(track_number) = 77),
    REQUEST(BDS_REQUEST, TARGET(address) = 0x3C6586, WITH(bds_codes) = {0x40, 0x50},
            .bds_count = 2),

    {&cat014, &(struct cat014_report){WITH(source) = 9, AT_NOON,
        WITH(descriptor) = {.type = CAT014_MODE_S_MULTILATERATION, .on_ground = true},
        WITH(position) = {-1200, 300}, WITH(mode_3a).code = 01000, WITH(altitude).feet = -50,
        WITH(receivers) = 0xF, AIRCRAFT, WITH(callsign) = "TEST42",
        WITH(tracker).firmness = CAT014_FIRM, WITH(track_number) = 77}},
};

/* clang-format on */

static json_t *vectors;

static void load_vectors(void)
{
    FILE *file = fopen("tests/codec/vectors.jsonl", "r");
    json_t *vector;

    ck_assert_ptr_nonnull(file);
    vectors = json_array();
    while ((vector = json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL)))
        json_array_append_new(vectors, vector);
    fclose(file);
    ck_assert_uint_eq(json_array_size(vectors), COUNT_OF(meanings));
}

static void free_vectors(void)
{
    json_decref(vectors);
}

static const char *record_hex(int index)
{
    const char *block = json_string_value(json_object_get(json_array_get(vectors, index), "hex"));

    return block + 2 * ASTERIX_HEADER_SIZE;
}

static struct asterix_record vector_record(int index)
{
    const struct asterix_category *category = meanings[index].category;

    return only_record(category, block_of(category->number, record_hex(index)));
}

START_TEST(meaning_is_a_valid_message_and_encodes_to_the_octets)
{
    ck_assert(asterix_check(meanings[_i].category, meanings[_i].message, NULL));
    assert_encodes_to(meanings[_i].category, meanings[_i].message, record_hex(_i));
}
END_TEST

START_TEST(octets_decode_to_a_valid_message_that_encodes_alike)
{
    struct asterix_record record = vector_record(_i);
    void *message = malloc(record.category->message_size);

    asterix_decode(record.category, &record, message);
    ck_assert(asterix_check(record.category, message, NULL));
    assert_encodes_to(record.category, message, record_hex(_i));
    free(message);
}
END_TEST

START_TEST(items_lie_where_the_vector_says)
{
    struct asterix_record record = vector_record(_i);
    char *text = record_as_json(&record, ASTERIX_JSON_RAW);
    json_t *line = json_loads(text, 0, NULL);

    ck_assert_msg(json_equal(json_object_get(line, "items"),
                             json_object_get(json_array_get(vectors, _i), "items")),
                  "%s", text);
    ck_assert_pstr_eq(broken_property(&record), NULL);
    json_decref(line);
    free(text);
}
END_TEST

START_TEST(no_shortened_block_parses)
{
    struct asterix_block block = block_of(meanings[_i].category->number, record_hex(_i));

    while (--block.size > ASTERIX_HEADER_SIZE)
        ck_assert(!asterix_validate(&block, NULL, NULL));
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("vectors");
    TCase *tests = suite_case(suite, "vectors");

    tcase_add_unchecked_fixture(tests, load_vectors, free_vectors);
    tcase_add_loop_test(tests, meaning_is_a_valid_message_and_encodes_to_the_octets, 0,
                        COUNT_OF(meanings));
    tcase_add_loop_test(tests, octets_decode_to_a_valid_message_that_encodes_alike, 0,
                        COUNT_OF(meanings));
    tcase_add_loop_test(tests, items_lie_where_the_vector_says, 0, COUNT_OF(meanings));
    tcase_add_loop_test(tests, no_shortened_block_parses, 0, COUNT_OF(meanings));
    return suite;
}
