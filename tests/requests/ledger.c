#include "tests/requests/ledger.h"

#include <stdarg.h>
#include <stdio.h>

double trial_now_s(const struct trial *trial)
{
    return sky_time(trial->sky.sim.sky, trial->rig->now.monotonic.s);
}

double trial_sector_s(const struct trial *trial)
{
    return trial->scan_s / SENSOR_SECTORS;
}

double trial_time_s(const struct trial *trial, double time_of_day_s)
{
    return trial_now_s(trial) +
           time_of_day_between(trial->rig->now.utc, time_of_day_from(time_of_day_s));
}

struct aircraft_truth *trial_aircraft(struct trial *trial, uint32_t address)
{
    return address - FIRST_ADDRESS < AIRCRAFT ? &trial->aircraft[address - FIRST_ADDRESS] : NULL;
}

/* ---- Entries ---- */

struct entry *ledger_add(struct trial *trial, enum entry_kind kind, unsigned peer,
                         struct aircraft_truth *aircraft)
{
    if (trial->entry_count == MAX_ENTRIES)
        return NULL;
    struct entry *entry = &trial->entries[trial->entry_count++];

    entry->kind = kind;
    entry->number = (unsigned)trial->entry_count;
    entry->peer = peer;
    entry->connection = trial->peers[peer].route.connection;
    entry->aircraft = aircraft;
    entry->asked_s = trial_now_s(trial);
    return entry;
}

static struct entry *entry_numbered(struct trial *trial, unsigned number)
{
    return number >= 1 && number <= trial->entry_count ? &trial->entries[number - 1] : NULL;
}

struct entry *ledger_addressee(struct trial *trial, enum entry_kind kind, unsigned peer,
                               unsigned number)
{
    struct entry *entry = entry_numbered(trial, number);
    bool is_awaited =
        entry && entry->kind == kind && entry->peer == peer && entry->state < ENTRY_ENDED;

    expect(trial, CHECK_ONE_END, entry, is_awaited, "peer %u hears of number %u, which is not open",
           peer, number);
    return is_awaited ? entry : NULL;
}

bool entry_is_open(const struct entry *entry)
{
    return entry->state == ENTRY_OPEN;
}

bool directed_was_on_air(const struct directed_entry *directed)
{
    return directed->all_calls + directed->mark_x + directed->roll_calls > 0;
}

void ledger_drop_peer(struct trial *trial, unsigned peer)
{
    trial->peers[peer].is_connected = false;
    trial->peers[peer].changed_s = trial_now_s(trial);
    FOR_EACH_ENTRY(entry, trial) {
        if (entry->peer == peer && entry_is_open(entry)) {
            entry->state = ENTRY_DROPPED;
            reach(trial, EVENT_DROPPED);
        }
    }
}

void ledger_write_number(const struct entry *entry, uint8_t *octets)
{
    octets[0] = (uint8_t)(entry->number >> 8);
    octets[1] = (uint8_t)entry->number;
}

struct entry *ledger_read_number(struct trial *trial, const uint8_t *octets)
{
    return entry_numbered(trial, (unsigned)octets[0] << 8 | octets[1]);
}

/* ---- Findings ---- */

void reach(struct trial *trial, enum event event)
{
    trial->findings->reached[event]++;
}

static void describe_content(const struct entry *entry, char *text, size_t size)
{
    const struct gicb_entry *gicb = &entry->gicb;
    const struct cat018_broadcast_properties *broadcast = &entry->broadcast.properties;
    const struct directed_entry *directed = &entry->directed;

    if (entry->kind == ENTRY_GICB)
        snprintf(text, size, "GICB of %02X, period %d s, priority %u, PC %d, AU %d, RD %u",
                 gicb->bds, gicb->is_periodic ? gicb->period_s : -1, gicb->properties.priority,
                 gicb->properties.strict_period, gicb->properties.asynchronous_update,
                 gicb->properties.destination);
    else if (entry->kind == ENTRY_PACKET)
        snprintf(text, size, "packet of %u octets, type %u, priority %u", entry->packet.packet.size,
                 entry->packet.properties.type, entry->packet.properties.priority);
    else if (entry->kind == ENTRY_BROADCAST)
        snprintf(text, size, "broadcast for %u s in sectors %08X, priority %u",
                 broadcast->duration_s, broadcast->sectors, broadcast->priority);
    else
        snprintf(text, size, "directed type %u, modes %X, PRI %d, LO %d, azimuths %.1f to %.1f",
                 directed->type, directed->modes, directed->has_priority,
                 directed->lockout_override, directed->window.theta_start_deg,
                 directed->window.theta_end_deg);
}

static void describe_entry(const struct entry *entry, char *text, size_t size)
{
    char content[96];

    describe_content(entry, content, sizeof content);
    snprintf(text, size, " (request %u of peer %u at %.2f s, for %06X: %s)", entry->number,
             entry->peer, entry->asked_s, entry->aircraft ? entry->aircraft->plan->address : 0,
             content);
}

void expect(struct trial *trial, enum check check, const struct entry *entry, bool holds,
            const char *format, ...)
{
    struct failures *failures = &trial->findings->failed[check];
    char what[128], request[192] = "";
    va_list arguments;

    if (holds || failures->last_seed == trial->seed)
        return;
    failures->last_seed = trial->seed;
    if (failures->seeds++ > 0)
        return;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    if (entry)
        describe_entry(entry, request, sizeof request);
    snprintf(failures->first, sizeof failures->first, "seed %u at %.2f s: %s%s", trial->seed,
             trial_now_s(trial), what, request);
}
