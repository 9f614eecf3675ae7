/* The open requests, by all that a new one is compared with: number, address, track and sector. */
#ifndef PROTOCOL_DIRECTED_REQUEST_INDEX_H
#define PROTOCOL_DIRECTED_REQUEST_INDEX_H

#include "protocol/directed/request.h"

enum {
    AMBIGUITIES = WARNING_SAME_TRACK_NUMBER - WARNING_OVERLAPPING_WINDOWS + 1,
    REQUEST_BUCKET_BITS = 12,
};

LIST_HEAD(request_bucket, request);
LIST_HEAD(sector_list, sector_entry);

/* All zeros is empty. */
struct request_index {
    size_t count;
    struct request_bucket by_number[1 << REQUEST_BUCKET_BITS];
    struct request_bucket by_address[1 << REQUEST_BUCKET_BITS];
    struct request_bucket by_track[TRACK_NUMBERS];
    struct sector_list windows[SENSOR_SECTORS], spots[SENSOR_SECTORS];
};

/* These also keep the list of the client's requests. */
void request_index_add(struct request_index *index, struct request *request);
void request_index_remove(struct request_index *index, struct request *request);

/* NULL if the client has no open request with this number. */
struct request *request_index_find(const struct request_index *index, const struct client *client,
                                   uint16_t number);

/* Stores the codes of I007/030 that fit a request not yet added, and returns their number. */
uint8_t request_index_ambiguities(const struct request_index *index, const struct request *request,
                                  uint8_t codes[AMBIGUITIES]);

#endif
