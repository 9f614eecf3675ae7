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

void request_index_add(struct request_index *index, struct request *request)
{
    const struct sensor_target *target = &request->work.job.target;
    struct sector_list *lists = request_has_window(request) ? index->windows : index->spots;
    unsigned first = sector_of(request->area.theta_start_deg);

    index->count++;
    TAILQ_INSERT_TAIL(&request->client->requests, request, in_client);
    LIST_INSERT_HEAD(&index->by_number[number_bucket(request->client, request->number)], request,
                     by_number);
    if (target->has_address)
        LIST_INSERT_HEAD(&index->by_address[bucket_of(target->address)], request, by_address);
    if (request->type == CAT007_TRACK_REQUEST)
        LIST_INSERT_HEAD(&index->by_track[request->track_number], request, by_track);
    for (unsigned i = window_sectors(&request->area); i-- > 0;) {
        unsigned sector = (first + i) % SENSOR_SECTORS;

        request->sectors[sector].request = request;
        LIST_INSERT_HEAD(&lists[sector], &request->sectors[sector], in_sector);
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

static bool overlaps_any(const struct sector_list lists[SENSOR_SECTORS],
                         const struct request *request)
{
    unsigned first = sector_of(request->area.theta_start_deg);
    const struct sector_entry *entry;

    for (unsigned i = window_sectors(&request->area); i-- > 0;) {
        LIST_FOREACH(entry, &lists[(first + i) % SENSOR_SECTORS], in_sector) {
            const struct request *other = entry->request;

            if (windows_overlap(&request->area, &other->area) &&
                modes_in_common(request->work.job.interrogation.modes,
                                other->work.job.interrogation.modes))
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

    /* Two requests that follow tracks are told apart by address and number, not by place. */
    if (overlaps_any(index->windows, request) ||
        (request_has_window(request) && overlaps_any(index->spots, request)))
        codes[count++] = WARNING_OVERLAPPING_WINDOWS;
    if (shares_address(index, request))
        codes[count++] = WARNING_SAME_ADDRESS;
    if (request->type == CAT007_TRACK_REQUEST &&
        !LIST_EMPTY(&index->by_track[request->track_number]))
        codes[count++] = WARNING_SAME_TRACK_NUMBER;
    return count;
}
