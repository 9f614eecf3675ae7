#include "tests/requests/waits.h"

#include "tests/requests/ledger.h"

#include <limits.h>
#include <math.h>

/* Work is handed over up to two sectors ahead, and the simulator tells of it a sector late. */
#define HANDOVER_SECTORS 3
/* An aircraft that flies across the beam is met a little sooner or later than a scan on. */
#define PERIOD_TOLERANCE_SCANS 0.1

enum {
    LONG_WAIT_SCANS = 3,
    CAPABILITY_SCANS = 12, /* for which a packet may wait until COM 0 is believed */
    OVERDUE_SCANS = 5,     /* by which a directed request has ended, whatever happens */
};

static unsigned larger(unsigned a, unsigned b)
{
    return a > b ? a : b;
}

static bool has_ample_budget(const struct trial *trial)
{
    return trial->sky.sim.sector_budget == AMPLE_BUDGET;
}

/* Whether something has been so for a scan, and for the time that it takes to hand work over. */
static bool is_settled(const struct trial *trial, double since_s)
{
    return trial_now_s(trial) - since_s > trial->scan_s + HANDOVER_SECTORS * trial_sector_s(trial);
}

static void count_scan(struct trial *trial, enum check check, const struct entry *entry,
                       struct wait *wait, unsigned bound)
{
    wait->bound = larger(wait->bound, bound);
    wait->scans++;
    expect(trial, check, entry, wait->scans <= wait->bound, "%s has waited for more than %u scans",
           entry ? "it" : "a downlink packet", wait->bound);
}

/* ---- The work that competes ---- */

/* How many requests each user has open for each aircraft. Each count but 0 is a queue. */
struct queues {
    unsigned gicbs[AIRCRAFT][USERS], packets[AIRCRAFT][USERS];
    unsigned directed; /* requests, of which each may be in a queue of its own */
    bool has_priority; /* one of those */
};

/* The station goes on with a request until it learns that the connection has ended. */
static bool competes(const struct trial *trial, const struct entry *entry)
{
    return entry_is_open(entry) || (entry->state == ENTRY_DROPPED && trial->clog.until_s > 0 &&
                                    entry->connection == trial->peers[GDLP].route.connection);
}

static struct queues count_queues(struct trial *trial)
{
    struct queues queues = {0};

    FOR_EACH_ENTRY(entry, trial) {
        if (!competes(trial, entry))
            continue;
        if (entry->kind == ENTRY_GICB) {
            queues.gicbs[entry->aircraft->flight->place][entry->peer]++;
        } else if (entry->kind == ENTRY_PACKET) {
            queues.packets[entry->aircraft->flight->place][entry->peer]++;
        } else if (entry->kind == ENTRY_DIRECTED) {
            queues.directed++;
            queues.has_priority |= entry->directed.has_priority;
        }
    }
    return queues;
}

static unsigned queues_on(const struct queues *queues, const struct aircraft_truth *aircraft)
{
    size_t place = aircraft->flight->place;
    unsigned count = transponder_downlink(&aircraft->flight->transponder) != NULL;

    for (size_t user = 0; user < USERS; user++)
        count += (queues->gicbs[place][user] > 0) + (queues->packets[place][user] > 0);
    return count;
}

static double azimuth_deg(const struct trial *trial, const struct aircraft_truth *aircraft)
{
    struct site site = site_at(trial->settings->station.site);

    return site_to_polar(&site, aircraft->state.position).theta_deg;
}

/*
 * The manual's turn, T: on this aircraft, or in any sector if it is NULL. Its factor K is left at
 * 1, which is stricter. With K, the turn in a short sector would outlast a trial.
 */
static unsigned turn_scans(const struct trial *trial, const struct queues *queues,
                           const struct aircraft_truth *aircraft)
{
    unsigned count = queues->directed + 1; /* and the sector's broadcast */

    if (has_ample_budget(trial))
        return aircraft ? 2 * queues_on(queues, aircraft) + 1 : 1;
    for (const struct aircraft_truth *other = trial->aircraft; other < trial->aircraft + AIRCRAFT;
         other++)
        if (!aircraft || fabs(degrees_turn(azimuth_deg(trial, aircraft),
                                           azimuth_deg(trial, other))) < 360.0 / SENSOR_SECTORS)
            count += queues_on(queues, other);
    return (2 * count + 1) * (queues->has_priority ? 2 : 1);
}

/* ---- An aircraft's data link ---- */

static double due_since_s(const struct trial *trial, const struct entry *entry)
{
    if (entry->kind == ENTRY_PACKET)
        return entry->aircraft->uplink_stopped
                   ? INFINITY
                   : fmax(entry->asked_s, entry->aircraft->flow_changed_s);
    if (entry->gicb.served_s == 0)
        return entry->asked_s;
    return entry->gicb.served_s + fmax(entry->gicb.period_s - trial->scan_s / 2, 0);
}

/* Users share the extraction of a register, so a GICB may wait in the queue of any of them. */
static unsigned queue_length(const struct queues *queues, const struct entry *entry)
{
    size_t place = entry->aircraft->flight->place;
    unsigned length = 0;

    if (entry->kind == ENTRY_PACKET)
        return queues->packets[place][entry->peer];
    for (size_t user = 0; user < USERS; user++)
        length = larger(length, queues->gicbs[place][user]);
    return length;
}

static unsigned urgency(const struct entry *entry)
{
    const struct cat018_packet_properties *properties = &entry->packet.properties;

    if (properties->type == CAT018_PACKET_SVC)
        return properties->priority;
    return properties->type == CAT018_PACKET_MSP ? UINT_MAX : UINT_MAX - 1;
}

/* Of its user's packets for the aircraft. Among equals, the earliest is. */
static bool is_most_urgent(struct trial *trial, const struct entry *packet)
{
    FOR_EACH_ENTRY(other, trial)
        if (entry_is_open(other) && other->kind == ENTRY_PACKET && other->peer == packet->peer &&
            other->aircraft == packet->aircraft &&
            (other < packet ? urgency(other) >= urgency(packet) : urgency(other) > urgency(packet)))
            return false;
    return true;
}

static bool awaits_downlink(const struct trial *trial, const struct aircraft_truth *aircraft)
{
    const struct sim_downlink *oldest = transponder_downlink(&aircraft->flight->transponder);
    const struct trial_peer *gdlp = &trial->peers[GDLP];

    return oldest && gdlp->is_connected && !aircraft->downlink_stopped && !aircraft->has_xoff &&
           is_settled(trial, fmax(oldest->at_s, fmax(gdlp->changed_s, aircraft->flow_changed_s)));
}

void waits_count_pass(struct trial *trial, struct aircraft_truth *aircraft)
{
    if (!is_settled(trial, fmax(trial->turning_since_s, aircraft->steady_since_s)))
        return;
    struct queues queues = count_queues(trial);
    unsigned turn = turn_scans(trial, &queues, aircraft);

    if (transponder_level(aircraft->plan) < LEVEL_COMM_A_B)
        turn = larger(turn, CAPABILITY_SCANS);
    if (awaits_downlink(trial, aircraft))
        count_scan(trial, CHECK_DATALINK_WAIT, NULL, &aircraft->downlink_wait, turn);
    FOR_EACH_ENTRY(entry, trial) {
        if (entry->aircraft != aircraft || entry->kind == ENTRY_DIRECTED || !entry_is_open(entry))
            continue;
        if (trial_now_s(trial) - due_since_s(trial, entry) <=
            HANDOVER_SECTORS * trial_sector_s(trial))
            continue;
        count_scan(trial, CHECK_DATALINK_WAIT, entry, &entry->wait,
                   queue_length(&queues, entry) * turn);
        if (entry->kind == ENTRY_PACKET && is_most_urgent(trial, entry))
            count_scan(trial, CHECK_DATALINK_WAIT, entry, &entry->wait_as_first, turn);
        else
            entry->wait_as_first = (struct wait){0};
        if (entry->wait.scans > LONG_WAIT_SCANS)
            reach(trial, EVENT_WAIT);
    }
}

void waits_check_period(struct trial *trial, const struct entry *entry, double read_s)
{
    const struct gicb_entry *gicb = &entry->gicb;
    double period_s = gicb->period_s;
    double disturbed_s =
        fmax(fmax(trial->turning_since_s, entry->aircraft->steady_since_s), gicb->delayed_s);

    /* Period 0 asks only for the shortest that there is. After a delay, one interval is short. */
    if (!gicb->properties.strict_period || period_s == 0 || gicb->properties.asynchronous_update ||
        disturbed_s > gicb->served_s - period_s - trial->scan_s)
        return;
    reach(trial, EVENT_STRICT_PERIOD);
    expect(trial, CHECK_STRICT_PERIOD, entry,
           fabs(read_s - gicb->served_s - period_s) <= PERIOD_TOLERANCE_SCANS * trial->scan_s,
           "read after %.2f s, with no word of a delay", read_s - gicb->served_s);
}

/* ---- Broadcasts ---- */

static unsigned open_broadcasts(struct trial *trial, unsigned lowest, unsigned highest)
{
    unsigned count = 0;

    FOR_EACH_ENTRY(entry, trial)
        count += entry->kind == ENTRY_BROADCAST && competes(trial, entry) &&
                 entry->broadcast.properties.priority >= lowest &&
                 entry->broadcast.properties.priority <= highest;
    return count;
}

/* It waits for a round of each of its equals, and then for the beam to reach its own sectors. */
void waits_count_scan(struct trial *trial)
{
    struct queues queues = count_queues(trial);
    double round_scans = turn_scans(trial, &queues, NULL) + 2.0 / SENSOR_SECTORS;

    FOR_EACH_ENTRY(entry, trial) {
        if (entry->kind != ENTRY_BROADCAST || !entry_is_open(entry))
            continue;
        unsigned priority = entry->broadcast.properties.priority;

        if (open_broadcasts(trial, priority + 1, UINT8_MAX) > 0 ||
            !is_settled(trial, trial->turning_since_s))
            entry->wait = (struct wait){0};
        else
            count_scan(trial, CHECK_BROADCAST_WAIT, entry, &entry->wait,
                       (unsigned)ceil(open_broadcasts(trial, priority, priority) * round_scans));
    }
}

/* ---- Turns ---- */

/* A broadcast's job also excuses the wait of those that it outranks. */
static bool ends_wait(struct trial *trial, const struct sensor_job *job, const struct entry *entry)
{
    if (job->kind == SENSOR_JOB_READ)
        return entry->kind == ENTRY_GICB && entry->gicb.bds == job->read.bds &&
               entry->aircraft->plan->address == job->target.address;
    if (job->kind == SENSOR_JOB_UPLINK)
        return entry == ledger_read_number(trial, job->uplink->octets);
    if (job->kind != SENSOR_JOB_BROADCAST || entry->kind != ENTRY_BROADCAST)
        return false;
    const struct entry *sent = ledger_read_number(trial, job->broadcast.message);

    return entry == sent ||
           entry->broadcast.properties.priority < sent->broadcast.properties.priority;
}

void waits_note_turn(struct trial *trial, const struct sensor_job *job)
{
    if (job->kind == SENSOR_JOB_DOWNLINK)
        trial_aircraft(trial, job->target.address)->downlink_wait = (struct wait){0};
    FOR_EACH_ENTRY(entry, trial)
        if (entry_is_open(entry) && ends_wait(trial, job, entry))
            entry->wait = entry->wait_as_first = (struct wait){0};
}

/* ---- Directed requests ---- */

void waits_check_directed_start(struct trial *trial, const struct entry *entry)
{
    double waited_s = trial_now_s(trial) - entry->asked_s;

    if (has_ample_budget(trial) && trial->turning_since_s < entry->asked_s - trial->scan_s)
        expect(trial, CHECK_DIRECTED_WAIT, entry,
               waited_s <= trial->scan_s + HANDOVER_SECTORS * trial_sector_s(trial) + WIRE_TIME_S,
               "begun after %.2f s, although there was room", waited_s);
}

void waits_check_directed_end(struct trial *trial, const struct entry *entry)
{
    double waited_s = trial_now_s(trial) - entry->asked_s;

    expect(trial, CHECK_DIRECTED_WAIT, entry,
           waited_s <= OVERDUE_SCANS * trial->scan_s + trial_sector_s(trial),
           "finished after %.2f s", waited_s);
}

/* Half of an equal share is always there for a client, and so is one request with PRI. */
void waits_check_share(struct trial *trial, const struct entry *refused)
{
    const struct directed_settings *settings = &trial->settings->directed;
    unsigned share = larger(1, settings->max_per_scan / (unsigned)settings->client_count);
    unsigned promised = refused->directed.has_priority ? 1 : (share + 1) / 2;
    unsigned accepted = 0;

    FOR_EACH_ENTRY(entry, trial)
        accepted += entry->peer == refused->peer && entry->directed.is_accepted &&
                    entry->asked_s >= refused->asked_s - trial->scan_s - WIRE_TIME_S &&
                    (entry->directed.has_priority || !refused->directed.has_priority);
    if (is_settled(trial, trial->reloaded_s))
        expect(trial, CHECK_SHARE, refused, accepted >= promised,
               "refused after %u requests in a scan, of %u that are promised", accepted, promised);
}
