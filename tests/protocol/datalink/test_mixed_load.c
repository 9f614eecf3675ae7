/*
 * Seeded requests of every kind from several users, with lost replies, exits, stopped flows and
 * disconnections. A ledger follows each request by what its user hears, and is compared at the end
 * with what the transponders received. A packet carries its place in the ledger.
 */
#include "daemon/base/random.h"
#include "protocol/geo/coverage.h"
#include "tests/protocol/datalink/datalink_rig.h"

#include <string.h>

enum {
    REQUESTS = 120000,
    USERS = 8,
    FLIGHTS = 120,
    FIRST_ADDRESS = 0x400000,
    NUMBERS = 1024, /* few enough to collide */
    DURATION_S = 1200,
    STEP_REQUESTS = 10,
    PACKET_CLASSES = 4,
};

enum service_kind {
    GICB,
    UPLINK,
    BROADCAST,
    SERVICES
};

enum request_state {
    UNANSWERED,
    REJECTED,
    OPEN,
    FINISHED,
    CANCELLED,
    DROPPED, /* with its association */
    STATES
};

struct entry {
    enum service_kind service;
    enum request_state state;
    uint32_t address;
    unsigned user, packet_class;
    bool received;
    uint8_t echoed_to; /* a bit for each user */
};

static const struct cat018_packet_properties packet_classes[PACKET_CLASSES] = {
    {0, CAT018_PACKET_SVC},
    {1, CAT018_PACKET_SVC},
    {15, CAT018_PACKET_ROUTE},
    {31, CAT018_PACKET_MSP}};

static struct random generator;
static struct sim_aircraft flights[FLIGHTS];
static struct entry ledger[REQUESTS];
static uint32_t made;
static struct entry *open_entries[USERS][SERVICES][NUMBERS];
static bool associated[USERS];
static unsigned results[16][16], echoes; /* by CAUSE and DIAG */

/* Check's own assertions write to a file even when they hold, which is too slow for this. */
#define REQUIRE(condition) ((condition) ? (void)0 : ck_abort_msg("%s", #condition))

/* ---- The ledger ---- */

static struct entry *entry_in(const uint8_t *packet)
{
    uint32_t place;

    memcpy(&place, packet, sizeof place);
    REQUIRE(place < made);
    return &ledger[place];
}

static void note_result(struct entry **slot, struct cat018_result result)
{
    struct entry *latest = &ledger[made - 1];

    results[result.cause][result.diag]++;
    if (result.diag == CAT018_DIAG_UNKNOWN_NUMBER)
        return;
    if (result.cause == CAT018_CAUSE_ACCEPTED) {
        REQUIRE(latest->state == UNANSWERED && !*slot);
        latest->state = OPEN;
        *slot = latest;
    } else if (result.cause == CAT018_CAUSE_REJECTED) {
        REQUIRE(latest->state == UNANSWERED);
        REQUIRE(*slot || result.diag != CAT018_DIAG_DUPLICATE_NUMBER);
        latest->state = REJECTED;
    } else {
        REQUIRE(*slot);
        if (result.cause == CAT018_CAUSE_FINISHED || result.cause == CAT018_CAUSE_CANCELLED) {
            (*slot)->state = result.cause == CAT018_CAUSE_FINISHED ? FINISHED : CANCELLED;
            *slot = NULL;
        }
    }
}

static void note_echo(unsigned user, const struct cat018_message *message)
{
    struct entry *entry = entry_in(message->packet.octets);

    REQUIRE(dl.users[user].role == DATALINK_ROLE_GDLP);
    REQUIRE(entry->address == message->address && !(entry->echoed_to >> user & 1));
    entry->echoed_to |= 1U << user;
    echoes++;
}

static void listen(void)
{
    for (const struct heard *heard; (heard = dl_take_any());) {
        const struct cat018_message *message = &heard->message;
        unsigned user = message->destination - GDLP;

        REQUIRE(associated[user] && message->type != CAT018_ABORT_REQ);
        if (message->has.gicb_number)
            note_result(&open_entries[user][GICB][message->gicb_number], message->result);
        else if (message->has.packet_numbers)
            note_result(&open_entries[user][UPLINK][message->packet_numbers[0]], message->result);
        else if (message->has.broadcast_number)
            note_result(&open_entries[user][BROADCAST][message->broadcast_number], message->result);
        else if (message->type == CAT018_DOWNLINK_PACKET)
            note_echo(user, message);
    }
}

/* ---- The users ---- */

static uint32_t below(uint32_t bound)
{
    return random_below(&generator, bound);
}

static bool one_in(uint32_t bound)
{
    return below(bound) == 0;
}

/* Mostly one that is flying. */
static uint32_t some_address(void)
{
    const struct sim_aircraft *flight;

    do
        flight = &flights[below(FLIGHTS)];
    while ((dl_now_s() < flight->start_s || dl_now_s() > flight->end_s) && !one_in(50));
    return flight->address;
}

static struct cat018_message some_gicb(uint32_t number, uint32_t address)
{
    static const uint8_t registers[] = {0x10, 0x17, 0x20, 0x40, 0x50, 0x60};
    struct cat018_message request = dl_gicb(number, address, registers[below(sizeof registers)]);

    request.has.gicb_period = one_in(5);
    request.gicb_period_s = (uint16_t)below(20);
    request.has.time = one_in(2);
    request.time_of_day_s = time_of_day_from(dl.rig->now.utc.s + below(30)).s;
    request.has.gicb_properties = one_in(2);
    request.gicb_properties = (struct cat018_gicb_properties){(uint8_t)below(32), one_in(4),
                                                              one_in(4), one_in(20), below(3)};
    return request;
}

static struct cat018_message some_request(struct entry *entry, uint32_t number)
{
    struct cat018_message request;

    if (entry->service == GICB)
        return some_gicb(number, entry->address);
    if (entry->service == BROADCAST)
        return dl_broadcast(number, (uint8_t)below(16), (uint8_t)below(4), 7U << below(30));
    request = dl_packet(number, entry->address, (uint8_t)(4 + below(one_in(8) ? 156 : 25)));
    request.packet_properties = packet_classes[entry->packet_class];
    memcpy(request.packet.octets, &made, sizeof made);
    return request;
}

static struct entry some_entry(void)
{
    return (struct entry){.service = one_in(50) ? BROADCAST : below(2),
                          .address = some_address(),
                          .packet_class = below(PACKET_CLASSES)};
}

static void make_request(unsigned user)
{
    struct entry *entry = &ledger[made];

    *entry = some_entry();
    entry->user = user;
    struct cat018_message request = some_request(entry, below(NUMBERS));
    made++;
    dl_send(dl.users[user].id, request);
    listen();
    REQUIRE(entry->state != UNANSWERED);
}

static void cancel(unsigned user)
{
    struct entry wish = some_entry();
    uint32_t number = below(NUMBERS);
    const struct entry *open = open_entries[user][wish.service][number];

    if (open)
        wish.address = open->address;
    struct cat018_message request = some_request(&wish, number);
    dl_send(dl.users[user].id, one_in(10) ? dl_cancel_all(request) : dl_cancel(request));
}

static void disconnect(unsigned user)
{
    for (size_t service = 0; service < SERVICES; service++)
        for (size_t number = 0; number < NUMBERS; number++)
            if (open_entries[user][service][number])
                open_entries[user][service][number]->state = DROPPED;
    memset(open_entries[user], 0, sizeof open_entries[user]);
    associated[user] = false;
    dl_disconnect(dl.users[user].id);
}

static void take_random_step(unsigned user)
{
    uint16_t id = dl.users[user].id;

    if (!associated[user]) {
        associated[user] = one_in(20);
        if (associated[user])
            dl_send_bare(id, CAT018_ASSOCIATE_REQ);
    } else if (one_in(2000)) {
        disconnect(user);
    } else if (one_in(10)) {
        cancel(user);
    } else if (one_in(50)) {
        dl_send(id, dl_command(some_address(),
                               (struct cat018_command){true, true, one_in(8), one_in(8)}));
    } else if (one_in(50)) {
        dl_send(id, dl_flow(one_in(4) ? CAT018_DATA_XOFF : CAT018_DATA_XON, some_address()));
    } else {
        make_request(user);
    }
    listen();
}

/* ---- The test ---- */

static void set_up_traffic(uint32_t seed)
{
    generator.state = seed;
    for (uint32_t i = 0; i < FLIGHTS; i++) {
        double start_s = random_between(&generator, -300, DURATION_S);

        flights[i] = (struct sim_aircraft){
            .address = FIRST_ADDRESS + i,
            .latitude_deg = random_between(&generator, 49.2, 50.8),
            .longitude_deg = random_between(&generator, 6.8, 9.2),
            .flight_level = 300,
            .speed_kt = 450,
            .heading_deg = below(360),
            .start_s = fmax(start_s, 0),
            .end_s = start_s + random_between(&generator, 310, 600),
            .transponder_level = one_in(4) ? 1 + below(3) : 4,
            .echo = one_in(2),
        };
    }
    dl.sim = (struct sim_settings){.aircraft = flights,
                                   .aircraft_count = FLIGHTS,
                                   .reply_loss = 0.1,
                                   .seed = seed,
                                   .target_budget = 40,
                                   .sector_budget = 120};
    for (unsigned user = 0; user < USERS; user++)
        dl.users[user] = (struct datalink_user_settings){
            GDLP + user, user % 2 ? DATALINK_ROLE_LOCAL : DATALINK_ROLE_GDLP};
    dl.settings.user_count = USERS;
    dl.settings.t3_s = 86400;
    dl.settings.delivery_s = 20;
    dl.settings.max_uplinks_per_aircraft = 8;
    dl.time_of_day_s = SECONDS_PER_DAY - DURATION_S / 2.0;
    dl.station.surveillance = false;
}

/* To one aircraft, a user's packets of a class come once and in the order accepted. */
static void check_receptions(const struct flight *flight)
{
    const struct entry *last[USERS][PACKET_CLASSES] = {0};

    for (size_t i = 0; i < flight->transponder.reception_count; i++) {
        const struct reception *reception = &flight->transponder.receptions[i];

        if (reception->is_broadcast)
            continue;
        struct entry *entry = entry_in(reception->packet.octets);
        REQUIRE(!entry->received && entry->address == flight->plan->address);
        const struct entry **previous = &last[entry->user][entry->packet_class];
        REQUIRE(!*previous || *previous < entry);
        entry->received = true;
        *previous = entry;
    }
}

static void check_ledger(void)
{
    unsigned states[STATES] = {0};

    for (size_t place = 0; place < FLIGHTS; place++)
        check_receptions(sky_flight(dl.sim.sky, place));
    for (const struct entry *entry = ledger; entry < ledger + REQUESTS; entry++) {
        states[entry->state]++;
        if (entry->service == UPLINK && entry->state != DROPPED)
            REQUIRE(entry->received == (entry->state == FINISHED));
    }
    ck_assert_uint_eq(states[UNANSWERED] + states[OPEN], 0);
    ck_assert_uint_gt(states[FINISHED], REQUESTS / 3);
    ck_assert_uint_gt(states[DROPPED], 1000);
    ck_assert_double_eq(dl_metric("modesd_datalink_open_requests", NULL), 0);
    ck_assert_double_eq(dl_metric("modesd_datalink_held_downlinks", NULL), 0);
}

static void check_that_everything_happened(void)
{
    static const struct cat018_result expected[] = {{0, 0}, {1, 2},  {1, 3}, {1, 4}, {1, 6},
                                                    {1, 7}, {1, 10}, {2, 0}, {2, 1}, {2, 9},
                                                    {3, 0}, {4, 0},  {5, 0}};

    for (size_t i = 0; i < COUNT_OF(expected); i++)
        ck_assert_msg(results[expected[i].cause][expected[i].diag] >= 10, "too few results %u/%u",
                      expected[i].cause, expected[i].diag);
    ck_assert_uint_gt(echoes, 1000);
}

/* The second run has a sensor that never gives a job back. */
START_TEST(every_accepted_request_ends_once_and_packets_come_once_in_order)
{
    struct coverage *map = coverage_from_radius(dl.station.site, 70);

    set_up_traffic(_i + 1);
    dl.station.maps.datalink = map;
    if (_i)
        dl_never_withdraw();
    dl_start_without_users();
    while (made < REQUESTS) {
        for (uint32_t goal = made + STEP_REQUESTS; made < goal;)
            take_random_step(below(USERS));
        dl_run((double)DURATION_S * STEP_REQUESTS / REQUESTS);
        listen();
    }
    dl_run(DURATION_S);
    listen();
    check_ledger();
    check_that_everything_happened();
    dl.station.maps.datalink = NULL;
    dl_reload();
    coverage_free(map);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("mixed data link load");

    tcase_add_loop_test(dl_case(suite, "mixed"),
                        every_accepted_request_ends_once_and_packets_come_once_in_order, 0, 2);
    return suite;
}
