#include "tests/requests/upsets.h"

#include "tests/requests/hearing.h"
#include "tests/requests/ledger.h"
#include "tests/requests/setup.h"
#include "tests/requests/users.h"

#include <math.h>

static void reload(struct trial *trial)
{
    reach(trial, EVENT_RELOAD);
    trial->reloaded_s = trial_now_s(trial);
    setup_draw_settings(trial);
    station_reconfigure(trial->rig->station, trial->rig->now, &trial->settings->station);
    hear_station(trial);
}

/* Mostly soon, and always before the quiet scans. */
static void plan_return(struct trial *trial, unsigned peer)
{
    double scans = random_between(&trial->random, 0, random_chance(&trial->random, 0.2) ? 40 : 3);

    trial->peers[peer].back_s =
        fmin(trial_now_s(trial) + scans * trial->scan_s, BUSY_SCANS * trial->scan_s);
}

/* ---- Connections ---- */

static void close_link(struct trial *trial, unsigned peer)
{
    station_link_down(trial->rig->station, trial->rig->now,
                      peer < USERS ? PROTOCOL_DATALINK : PROTOCOL_DIRECTED,
                      (uint16_t)(FIRST_PEER_ID + peer), &trial->peers[peer].route, "closed");
    hear_station(trial);
}

/* The GDLP's connection clogs first, and the station learns of its end only later. */
static void disconnect(struct trial *trial, unsigned peer)
{
    ledger_drop_peer(trial, peer);
    if (peer == GDLP)
        trial->clog.until_s = fmin(trial_now_s(trial) + random_between(&trial->random, 0, 8),
                                   trial->peers[GDLP].back_s);
    else
        close_link(trial, peer);
}

static void close_clogged_link(struct trial *trial)
{
    struct clog *clog = &trial->clog;

    clog->until_s = 0;
    close_link(trial, GDLP);
    for (size_t i = 0; i < clog->block_count; i++) {
        const uint8_t *block = clog->blocks[i];

        reach(trial, EVENT_UNSENT);
        station_block_unsent(trial->rig->station, trial->rig->now, block, block[1] << 8 | block[2]);
    }
    clog->block_count = 0;
}

/* The station need not keep packets for a GDLP that is long away or removed, or past its limit. */
static void excuse_downlinks(struct trial *trial)
{
    const struct trial_peer *gdlp = &trial->peers[GDLP];

    if (!gdlp->is_connected &&
        (!gdlp->is_listed || trial_now_s(trial) - gdlp->changed_s >= KEEP_DOWNLINKS_S ||
         trial->settings->datalink.max_held_downlinks == SMALL_HOLD))
        for (size_t i = 0; i < trial->downlink_count; i++)
            trial->downlinks[i].may_expire = true;
}

/* ---- Reloads that cut a peer off ---- */

/* A user is released, which drops its requests. A client must hear the end of each of its own. */
static void cut_off(struct trial *trial, unsigned peer, bool has_moved)
{
    FOR_EACH_ENTRY(entry, trial)
        if (entry->peer == peer && entry->kind == ENTRY_DIRECTED && entry_is_open(entry))
            reach(trial, has_moved ? EVENT_CLIENT_MOVED : EVENT_CLIENT_REMOVED);
    if (has_moved)
        station_link_moving(trial->rig->station, trial->rig->now, PROTOCOL_DIRECTED,
                            (uint16_t)(FIRST_PEER_ID + peer));
    trial->peers[peer].is_listed = has_moved;
    reload(trial);
    FOR_EACH_ENTRY(entry, trial)
        expect(trial, CHECK_ONE_END, entry, entry->peer != peer || entry->state >= ENTRY_ENDED,
               "it is still open after the reload that cut its peer off");
    ledger_drop_peer(trial, peer);
    if (has_moved)
        close_link(trial, peer);
}

void upset(struct trial *trial)
{
    unsigned peer = random_chance(&trial->random, 0.3) ? GDLP : random_below(&trial->random, PEERS);
    unsigned percent = random_below(&trial->random, 100);

    if (percent < 25 || !trial->peers[peer].is_connected) {
        reload(trial);
        return;
    }
    plan_return(trial, peer);
    if (percent < 50)
        cut_off(trial, peer, peer >= USERS && random_chance(&trial->random, 0.5));
    else
        disconnect(trial, peer);
}

/* ---- Recovery ---- */

static void connect_peer(struct trial *trial, unsigned number)
{
    struct trial_peer *peer = &trial->peers[number];

    if (!peer->is_listed) {
        peer->is_listed = true;
        reload(trial);
    }
    peer->route = (struct route){.connection = ++trial->connections};
    peer->is_connected = true;
    peer->changed_s = trial_now_s(trial);
    if (number < USERS)
        user_tell_station(trial, number, (struct cat018_message){.type = CAT018_ASSOCIATE_REQ});
}

static void watch_sensor(struct trial *trial)
{
    const struct sim_settings *sim = &trial->sky.sim;
    double now_s = trial_now_s(trial);
    bool is_stalled = interval_at(sim->stalls, sim->stall_count, now_s);
    bool is_down = !trial->rig->virtual.sensor;

    if (is_down && !interval_at(sim->failures, sim->failure_count, now_s)) {
        reach(trial, EVENT_FAILURE);
        virtual_station_open_sensor(&trial->rig->virtual, trial->rig->now);
        hear_station(trial);
    }
    if (is_stalled) {
        reach(trial, EVENT_STALL);
        FOR_EACH_ENTRY(entry, trial)
            if (entry->kind == ENTRY_BROADCAST && entry_is_open(entry))
                reach(trial, EVENT_BROADCAST_STALLED);
    }
    trial->turning_since_s = is_stalled || is_down ? INFINITY : fmin(trial->turning_since_s, now_s);
}

void upsets_recover(struct trial *trial)
{
    watch_sensor(trial);
    excuse_downlinks(trial);
    if (trial->clog.until_s > 0 && trial->clog.until_s <= trial_now_s(trial))
        close_clogged_link(trial);
    for (unsigned peer = 0; peer < PEERS; peer++)
        if (!trial->peers[peer].is_connected && trial->peers[peer].back_s <= trial_now_s(trial))
            connect_peer(trial, peer);
}
