/* A window is listed in each sector that it touches, so a new one meets only its neighbours. */
#include "protocol/directed/request_index.h"

#include "protocol/base/digest.h"
#include "protocol/directed/modes.h"

static size_t bucket_of(uint32_t key)
{
    return digest_bucket(key, REQUEST_BUCKET_BITS);
}

static size_t number_bucket(const struct client *client, uint16_t number)
{
    return bucket_of((uint32_t)client->peer.id << 16 | number);
}

/* NULL for a request that follows a track. */
static const struct polar_window *window_of(const struct request *request)
{
    const struct sensor_interrogation *interrogation = &request->work.job.interrogation;

    return interrogation->has_window ? &interrogation->window : NULL;
}

static bool touches(const struct polar_window *window, unsigned sector)
{
    return sector == sector_of(window->theta_start_deg) ||
           window_spans(window, sector * SECTOR_DEG);
}

void request_index_add(struct request_index *index, struct request *request)
{
    const struct sensor_target *target = &request->work.job.target;
    const struct polar_window *window = window_of(request);

    index->count++;
    TAILQ_INSERT_TAIL(&request->client->requests, request, in_client);
    LIST_INSERT_HEAD(&index->by_number[number_bucket(request->client, request->number)], request,
                     by_number);
    if (target->has_address)
        LIST_INSERT_HEAD(&index->by_address[bucket_of(target->address)], request, by_address);
    if (request->type == CAT007_TRACK_REQUEST)
        LIST_INSERT_HEAD(&index->by_track[request->track_number], request, by_track);
    for (unsigned sector = 0; window && sector < SENSOR_SECTORS; sector++) {
        if (touches(window, sector)) {
            request->sectors[sector].request = request;
            LIST_INSERT_HEAD(&index->windows[sector], &request->sectors[sector], in_sector);
        }
    }
}

void request_index_remove(struct request_index *index, struct request *request)
{
    index->count--;
    TAILQ_REMOVE(&request->client->requests, request, in_client);
    LIST_REMOVE(request, by_number);
    if (request->work.job.target.has_address)
        LIST_REMOVE(request, by_address);
    if (request->type == CAT007_TRACK_REQUEST)
        LIST_REMOVE(request, by_track);
    for (unsigned sector = 0; sector < SENSOR_SECTORS; sector++) {
        if (request->sectors[sector].request)
            LIST_REMOVE(&request->sectors[sector], in_sector);
    }
}

struct request *request_index_find(const struct request_index *index, const struct client *client,
                                   uint16_t number)
{
    struct request *request;

    LIST_FOREACH(request, &index->by_number[number_bucket(client, number)], by_number) {
        if (request->client == client && request->number == number)
            return request;
    }
    return NULL;
}

static bool windows_overlap(const struct polar_window *a, const struct polar_window *b)
{
    return a->rho_start_nm <= b->rho_end_nm && b->rho_start_nm <= a->rho_end_nm &&
           (window_spans(a, b->theta_start_deg) || window_spans(b, a->theta_start_deg));
}

static bool overlaps_open_window(const struct request_index *index, const struct request *request)
{
    const struct polar_window *window = window_of(request);
    const struct sector_entry *entry;

    for (unsigned sector = 0; window && sector < SENSOR_SECTORS; sector++) {
        if (!touches(window, sector))
            continue;
        LIST_FOREACH(entry, &index->windows[sector], in_sector) {
            const struct sensor_interrogation *other = &entry->request->work.job.interrogation;

            if (modes_in_common(request->work.job.interrogation.modes, other->modes) &&
                windows_overlap(window, &other->window))
                return true;
        }
    }
    return false;
}

/* Two requests that give only a track number share that number, not an address. */
static bool shares_address(const struct request_index *index, const struct request *request)
{
    const struct sensor_target *target = &request->work.job.target;
    const struct request *other;

    if (!target->has_address)
        return false;
    LIST_FOREACH(other, &index->by_address[bucket_of(target->address)], by_address) {
        if (other->work.job.target.address == target->address &&
            (request->names_address || other->names_address))
            return true;
    }
    return false;
}

uint8_t request_index_ambiguities(const struct request_index *index, const struct request *request,
                                  uint8_t codes[AMBIGUITIES])
{
    uint8_t count = 0;

    if (overlaps_open_window(index, request))
        codes[count++] = WARNING_OVERLAPPING_WINDOWS;
    if (shares_address(index, request))
        codes[count++] = WARNING_SAME_ADDRESS;
    if (request->type == CAT007_TRACK_REQUEST &&
        !LIST_EMPTY(&index->by_track[request->track_number]))
        codes[count++] = WARNING_SAME_TRACK_NUMBER;
    return count;
}
