#include "tests/requests/users.h"

#include "codec/bds.h"
#include "tests/requests/hearing.h"
#include "tests/requests/ledger.h"

#include <string.h>

enum {
    GREEDY_GICBS = 24,
    BURST_PACKETS = 6,
};

void user_tell_station(struct trial *trial, unsigned user, struct cat018_message message)
{
    uint8_t block[ASTERIX_MAX_TYPED_BLOCK];

    message.source = (uint16_t)(FIRST_PEER_ID + user);
    message.destination = trial->settings->station.id;
    rig_receive(trial->rig, PROTOCOL_DATALINK, &trial->peers[user].route, block,
                cat018_encode(&message, block, sizeof block));
    hear_station(trial);
}

/* The items that name a request, in itself and in its cancellation. */
static struct cat018_message naming(const struct entry *entry, enum cat018_type type)
{
    return (struct cat018_message){
        .type = type,
        .has = {.address = entry->aircraft,
                .gicb_number = entry->kind == ENTRY_GICB,
                .packet_number = entry->kind == ENTRY_PACKET,
                .broadcast_number = entry->kind == ENTRY_BROADCAST},
        .address = entry->aircraft ? entry->aircraft->plan->address : 0,
        .gicb_number = entry->number,
        .packet_number = entry->number,
        .broadcast_number = entry->number,
    };
}

static void send_request(struct trial *trial, const struct entry *entry,
                         const struct cat018_message *request)
{
    user_tell_station(trial, entry->peer, *request);
    expect(trial, CHECK_ONE_END, entry, entry->state != ENTRY_UNANSWERED, "no answer at once");
}

/* ---- Requests ---- */

static void ask_register(struct trial *trial, unsigned user, struct aircraft_truth *aircraft,
                         struct gicb_entry gicb)
{
    struct entry *entry = ledger_add(trial, ENTRY_GICB, user, aircraft);

    if (!entry)
        return;
    struct cat018_message request = naming(entry, CAT018_GICB_EXTRACTION);

    entry->gicb = gicb;
    request.has.bds = request.has.gicb_properties = true;
    request.bds = gicb.bds;
    request.gicb_properties = gicb.properties;
    request.has.gicb_period = gicb.is_periodic;
    request.gicb_period_s = gicb.period_s;
    request.has.time = gicb.end_s > 0;
    request.time_of_day_s = time_of_day_from(trial->start_time_of_day_s + gicb.end_s).s;
    send_request(trial, entry, &request);
}

static double draw_end_s(struct trial *trial)
{
    return trial_now_s(trial) + random_between(&trial->random, 2, 25) * trial->scan_s;
}

static struct gicb_entry draw_gicb(struct trial *trial)
{
    struct random *random = &trial->random;
    struct gicb_entry gicb = {
        .bds = (uint8_t)(FIRST_OWN_REGISTER + random_below(random, 6)),
        .properties.priority = (uint8_t)random_below(random, 32),
        .is_periodic = random_chance(random, 0.4),
    };

    if (random_chance(random, 0.2))
        gicb.bds = BDS_TRACK_AND_TURN; /* which routine surveillance reads too */
    gicb.properties.asynchronous_update = random_chance(random, 0.15);
    if (gicb.is_periodic) {
        gicb.period_s = (uint16_t)(random_below(random, 7) * trial->scan_s / 2);
        gicb.properties.strict_period = random_chance(random, 0.4);
        gicb.end_s = random_chance(random, 0.8) ? draw_end_s(trial) : 0;
    } else {
        gicb.properties.destination = random_below(random, CAT018_REPLY_TO_BOTH + 1);
    }
    return gicb;
}

/* More in each scan than a small budget holds. */
static void ask_greedily(struct trial *trial, unsigned user, struct aircraft_truth *aircraft)
{
    struct gicb_entry gicb = {.properties.priority = (uint8_t)random_below(&trial->random, 32),
                              .is_periodic = true,
                              .end_s = draw_end_s(trial) + 10 * trial->scan_s};

    for (unsigned i = 1; i <= GREEDY_GICBS && trial->peers[user].is_connected; i++) {
        gicb.bds = (uint8_t)(FIRST_OWN_REGISTER + OWN_REGISTERS - i);
        ask_register(trial, user, aircraft, gicb);
    }
}

static void send_packet(struct trial *trial, unsigned user, struct aircraft_truth *aircraft)
{
    struct random *random = &trial->random;
    struct entry *entry = ledger_add(trial, ENTRY_PACKET, user, aircraft);

    if (!entry)
        return;
    struct cat018_message request = naming(entry, CAT018_UPLINK_PACKET);
    struct sensor_packet *packet = &entry->packet.packet;

    entry->packet.properties.priority = (uint8_t)random_below(random, 32);
    if (random_chance(random, 0.3))
        entry->packet.properties.type = CAT018_PACKET_MSP + random_below(random, 2);
    packet->size = (uint8_t)(2 + random_below(random, random_chance(random, 0.2) ? 151 : 27));
    for (size_t i = 0; i < packet->size; i++)
        packet->octets[i] = (uint8_t)random_next(random);
    ledger_write_number(entry, packet->octets);

    request.has.packet = request.has.packet_properties = true;
    request.packet_properties = entry->packet.properties;
    request.packet.size = packet->size;
    memcpy(request.packet.octets, packet->octets, packet->size);
    send_request(trial, entry, &request);
}

static void send_broadcast(struct trial *trial, unsigned user)
{
    static const uint8_t durations_s[] = {0, 1, 2, 5, 9, 20, 40, 255};
    struct random *random = &trial->random;
    struct entry *entry = ledger_add(trial, ENTRY_BROADCAST, user, NULL);

    if (!entry)
        return;
    struct cat018_message request = naming(entry, CAT018_UPLINK_BROADCAST);
    struct cat018_broadcast_properties *properties = &entry->broadcast.properties;

    properties->priority = (uint8_t)(7 + random_below(random, 3));
    properties->power = 15;
    properties->duration_s = durations_s[random_below(random, COUNT_OF(durations_s))];
    properties->sectors =
        random_chance(random, 0.3) ? UINT32_MAX : 0xFFU << random_below(random, 32);
    request.has.broadcast_properties = request.has.broadcast_prefix = request.has.broadcast = true;
    request.broadcast_properties = *properties;
    ledger_write_number(entry, request.broadcast);
    send_request(trial, entry, &request);
}

/* ---- Cancellations and flows ---- */

static void cancel(struct trial *trial, const struct entry *entry)
{
    static const enum cat018_type types[] = {[ENTRY_GICB] = CAT018_CANCEL_GICB_EXTRACTION,
                                             [ENTRY_PACKET] = CAT018_CANCEL_UPLINK_PACKET,
                                             [ENTRY_BROADCAST] = CAT018_CANCEL_UPLINK_BROADCAST};

    trial->cancelled = entry;
    user_tell_station(trial, entry->peer, naming(entry, types[entry->kind]));
}

static void cancel_some(struct trial *trial, unsigned user)
{
    FOR_EACH_ENTRY(entry, trial)
        if (entry->peer == user && entry_is_open(entry) && random_chance(&trial->random, 0.15))
            cancel(trial, entry);
}

static void command_flows(struct trial *trial, struct aircraft_truth *aircraft, bool stop_uplink,
                          bool stop_downlink)
{
    aircraft->uplink_stopped = stop_uplink;
    aircraft->downlink_stopped = stop_downlink;
    aircraft->flow_changed_s = trial_now_s(trial);
    user_tell_station(
        trial, GDLP,
        (struct cat018_message){.type = CAT018_AIRCRAFT_COMMAND,
                                .has = {.address = true, .command = true, .report_request = true},
                                .address = aircraft->plan->address,
                                .command = {true, true, stop_uplink, stop_downlink}});
}

static void set_xoff(struct trial *trial, struct aircraft_truth *aircraft, bool has_xoff)
{
    aircraft->has_xoff = has_xoff;
    aircraft->flow_changed_s = trial_now_s(trial);
    user_tell_station(trial, GDLP,
                      (struct cat018_message){.type = has_xoff ? CAT018_DATA_XOFF : CAT018_DATA_XON,
                                              .has.addresses = true,
                                              .address_count = 1,
                                              .addresses = {aircraft->plan->address}});
}

static void change_flow(struct trial *trial, struct aircraft_truth *aircraft)
{
    bool stop_uplink = random_chance(&trial->random, 0.2);
    bool stop_downlink = random_chance(&trial->random, 0.2);

    if (random_chance(&trial->random, 0.5))
        command_flows(trial, aircraft, stop_uplink, stop_downlink);
    else
        set_xoff(trial, aircraft, stop_downlink);
}

void user_act(struct trial *trial, unsigned user)
{
    struct aircraft_truth *aircraft = &trial->aircraft[random_below(&trial->random, AIRCRAFT)];
    unsigned percent = random_below(&trial->random, 100);

    if (percent < 30)
        ask_register(trial, user, aircraft, draw_gicb(trial));
    else if (percent < 32)
        ask_greedily(trial, user, aircraft);
    else if (percent < 68)
        send_packet(trial, user, aircraft);
    else if (percent < 72)
        for (unsigned i = 0; i < BURST_PACKETS && trial->peers[user].is_connected; i++)
            send_packet(trial, user, aircraft);
    else if (percent < 78)
        send_broadcast(trial, user);
    else if (percent < 82)
        cancel_some(trial, user);
    else if (user == GDLP)
        change_flow(trial, aircraft);
}

void users_wind_down(struct trial *trial)
{
    for (size_t place = 0; place < AIRCRAFT; place++) {
        command_flows(trial, &trial->aircraft[place], false, false);
        set_xoff(trial, &trial->aircraft[place], false);
    }
    FOR_EACH_ENTRY(entry, trial) {
        bool is_long = entry->kind == ENTRY_GICB
                           ? entry->gicb.is_periodic
                           : entry->kind == ENTRY_BROADCAST &&
                                 entry->broadcast.properties.duration_s > 3 * trial->scan_s;

        if (entry_is_open(entry) && is_long)
            cancel(trial, entry);
    }
}
