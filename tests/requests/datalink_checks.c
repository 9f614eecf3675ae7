#include "tests/requests/datalink_checks.h"

#include "codec/bds.h"
#include "daemon/sensors/sim/registers.h"
#include "tests/requests/ledger.h"
#include "tests/requests/waits.h"

#include <math.h>
#include <string.h>

static bool packet_equals(const struct sensor_packet *packet, const uint8_t *octets, size_t size)
{
    return packet->size == size && memcmp(packet->octets, octets, size) == 0;
}

/* ---- Uplink packets and broadcasts ---- */

static unsigned times_received(const struct entry *entry)
{
    const struct transponder *transponder = &entry->aircraft->flight->transponder;
    unsigned count = 0;

    for (size_t i = 0; i < transponder->reception_count; i++) {
        const struct reception *reception = &transponder->receptions[i];

        count +=
            !reception->is_broadcast &&
            packet_equals(&entry->packet.packet, reception->packet.octets, reception->packet.size);
    }
    return count;
}

/* Only a cancellation with DIAG 3 leaves it open whether the packet arrived. */
static void check_packet_end(struct trial *trial, struct entry *entry, struct cat018_result result)
{
    if (result.cause == CAT018_CAUSE_FINISHED) {
        reach(trial, EVENT_DELIVERED);
        expect(trial, CHECK_PACKET, entry, times_received(entry) == 1,
               "delivered, and received %u times", times_received(entry));
    } else {
        entry->packet.is_denied =
            result.cause == CAT018_CAUSE_REJECTED || result.diag != CAT018_DIAG_CANNOT_PROCESS;
    }
}

static void check_broadcast_finished(struct trial *trial, const struct entry *entry)
{
    const struct broadcast_entry *broadcast = &entry->broadcast;
    double open_s = trial_now_s(trial) - entry->asked_s;

    reach(trial, EVENT_BROADCAST);
    expect(trial, CHECK_BROADCAST, entry, broadcast->sectors_sent == broadcast->properties.sectors,
           "finished, and sent in sectors %08X", broadcast->sectors_sent);
    expect(trial, CHECK_BROADCAST, entry,
           open_s >= broadcast->properties.duration_s - 2 * trial_sector_s(trial),
           "finished after %.2f s", open_s);
}

/* ---- GICBs ---- */

/* The last reading that can serve it. AU also takes those made for surveillance or a client. */
static struct register_reading last_reading(const struct entry *entry)
{
    const struct aircraft_truth *aircraft = entry->aircraft;
    struct register_reading reading = aircraft->readings[entry->gicb.bds];
    bool is_read_otherwise =
        entry->gicb.bds == BDS_TRACK_AND_TURN || entry->gicb.bds == FIRST_OWN_REGISTER;

    if (is_read_otherwise && entry->gicb.properties.asynchronous_update &&
        aircraft->detected_s > reading.at_s) {
        reading.at_s = aircraft->detected_s;
        register_read(aircraft->flight, &aircraft->state, entry->gicb.bds, reading.data);
    }
    return reading;
}

/* The simulator tells of a pass at the end of its sector, so a reading can be that much early. */
static void check_reading_is_new(struct trial *trial, struct entry *entry, double read_s)
{
    expect(trial, CHECK_GICB, entry,
           read_s > fmax(entry->asked_s - trial_sector_s(trial) - WIRE_TIME_S,
                         entry->gicb.served_s + WIRE_TIME_S),
           "served, and last read at %.2f s", read_s);
    waits_check_period(trial, entry, read_s);
    entry->gicb.served_s = read_s;
}

static void check_response(struct trial *trial, struct entry *entry,
                           const struct cat018_message *response)
{
    struct register_reading reading = last_reading(entry);
    double stated_s = trial_time_s(trial, response->time_of_day_s);

    reach(trial, EVENT_RESPONSE);
    expect(trial, CHECK_GICB, entry,
           response->has.gicb_data && response->address == entry->aircraft->plan->address &&
               response->bds == entry->gicb.bds &&
               memcmp(response->gicb_data, reading.data, sizeof reading.data) == 0,
           "the response does not hold what was read");
    expect(trial, CHECK_GICB, entry, fabs(stated_s - reading.at_s) <= WIRE_TIME_S,
           "said to be read at %.2f s, and read at %.2f s", stated_s, reading.at_s);
    check_reading_is_new(trial, entry, reading.at_s);
}

/* Finished without a response: its end time has come, or its register went to CAT048 alone. */
static void check_gicb_finished(struct trial *trial, struct entry *entry)
{
    if (entry->gicb.properties.destination == CAT018_REPLY_TO_SURVEILLANCE)
        check_reading_is_new(trial, entry, last_reading(entry).at_s);
    else
        expect(trial, CHECK_GICB, entry,
               entry->gicb.served_s > 0 && entry->gicb.end_s > 0 &&
                   trial_now_s(trial) >= entry->gicb.end_s - WIRE_TIME_S,
               "finished before its end time, or without any reading");
}

/* ---- The life of a request ---- */

static void check_end(struct trial *trial, struct entry *entry,
                      const struct cat018_message *message)
{
    struct cat018_result result = message->result;

    entry->state = ENTRY_ENDED;
    if (result.cause == CAT018_CAUSE_CANCELLED && result.diag == CAT018_DIAG_NONE)
        reach(trial, EVENT_CANCELLED);
    else if (result.diag == CAT018_DIAG_AIRCRAFT_EXIT)
        reach(trial, EVENT_EXIT);
    else if (result.diag == CAT018_DIAG_DELIVERY_EXPIRED)
        reach(trial, EVENT_EXPIRED);

    if (entry->kind == ENTRY_PACKET)
        check_packet_end(trial, entry, result);
    else if (result.cause == CAT018_CAUSE_FINISHED && entry->kind == ENTRY_BROADCAST)
        check_broadcast_finished(trial, entry);
    else if (result.cause == CAT018_CAUSE_FINISHED && message->type != CAT018_GICB_RESPONSE)
        check_gicb_finished(trial, entry);
}

static void check_result(struct trial *trial, unsigned user, enum entry_kind kind, unsigned number,
                         const struct cat018_message *message)
{
    /* This answers a cancellation that has crossed the request's end. */
    if (message->result.diag == CAT018_DIAG_UNKNOWN_NUMBER && trial->cancelled &&
        number == trial->cancelled->number && trial->cancelled->state == ENTRY_ENDED)
        return;
    struct entry *entry = ledger_addressee(trial, kind, user, number);
    enum cat018_cause cause = message->result.cause;

    if (!entry)
        return;
    expect(trial, CHECK_ONE_END, entry,
           (entry->state == ENTRY_UNANSWERED) == (cause <= CAT018_CAUSE_REJECTED),
           "CAUSE %u is out of turn", cause);
    if (message->type == CAT018_GICB_RESPONSE && cause != CAT018_CAUSE_DELAYED)
        check_response(trial, entry, message);
    if (kind == ENTRY_BROADCAST && cause == CAT018_CAUSE_DELAYED)
        reach(trial, EVENT_SUSPENDED);
    if (kind == ENTRY_GICB && cause == CAT018_CAUSE_DELAYED)
        entry->gicb.delayed_s = trial_now_s(trial);
    if (cause == CAT018_CAUSE_ACCEPTED)
        entry->state = ENTRY_OPEN;
    else if (cause <= CAT018_CAUSE_FINISHED)
        check_end(trial, entry, message);
}

/* ---- Downlink packets ---- */

static void check_downlink(struct trial *trial, unsigned user, const struct cat018_message *message)
{
    const struct aircraft_truth *aircraft = trial_aircraft(trial, message->address);

    /* Back to the aircraft's last packet that has arrived: none may come after a later one. */
    for (size_t i = trial->downlink_count; user == GDLP && i-- > 0;) {
        struct taken_downlink *taken = &trial->downlinks[i];

        if (taken->aircraft != aircraft)
            continue;
        if (taken->has_arrived)
            break;
        if (packet_equals(&taken->packet, message->packet.octets, message->packet.size)) {
            taken->has_arrived = true;
            reach(trial, taken->at_s < trial->peers[GDLP].changed_s ? EVENT_DOWNLINK_KEPT
                                                                    : EVENT_DOWNLINK);
            return;
        }
    }
    expect(trial, CHECK_DOWNLINK, NULL, false, "peer %u gets a packet from %06X that is not due",
           user, message->address);
}

/* The counter is what is checked here: it must own up to exactly the packets that are missing. */
static void check_downlinks_kept(struct trial *trial)
{
    double counted = rig_metric(trial->rig, "modesd_datalink_expired_downlinks_total", NULL);
    unsigned missing = 0;
    double last_s = 0;

    for (size_t i = 0; i < trial->downlink_count; i++) {
        if (!trial->downlinks[i].has_arrived) {
            missing++;
            last_s = trial->downlinks[i].at_s;
            reach(trial, EVENT_DOWNLINK_EXPIRED);
            expect(trial, CHECK_DOWNLINK_KEPT, NULL, trial->downlinks[i].may_expire,
                   "the packet taken from %06X at %.2f s was not kept",
                   trial->downlinks[i].aircraft->plan->address, last_s);
        }
    }
    expect(trial, CHECK_DOWNLINK_KEPT, NULL, missing == counted,
           "%u packets are missing, the last taken at %.2f s, and %.0f are counted", missing,
           last_s, counted);
}

void check_datalink_message(struct trial *trial, unsigned user,
                            const struct cat018_message *message)
{
    switch (message->type) {
    case CAT018_GICB_EXTRACTION_ACK:
    case CAT018_GICB_RESPONSE:
        check_result(trial, user, ENTRY_GICB, message->gicb_number, message);
        break;
    case CAT018_UPLINK_PACKET_ACK:
        for (size_t i = 0; i < message->packet_number_count; i++)
            check_result(trial, user, ENTRY_PACKET, message->packet_numbers[i], message);
        break;
    case CAT018_UPLINK_BROADCAST_ACK:
        check_result(trial, user, ENTRY_BROADCAST, message->broadcast_number, message);
        break;
    case CAT018_DOWNLINK_PACKET:
        check_downlink(trial, user, message);
        break;
    case CAT018_RELEASE_REQ:
    case CAT018_ABORT_REQ:
        ledger_drop_peer(trial, user);
        break;
    default:
        break;
    }
}

void check_datalink_at_end(struct trial *trial)
{
    FOR_EACH_ENTRY(entry, trial)
        if (entry->kind == ENTRY_PACKET)
            expect(trial, CHECK_PACKET, entry, times_received(entry) <= !entry->packet.is_denied,
                   "it was received %u times", times_received(entry));
    check_downlinks_kept(trial);
}
