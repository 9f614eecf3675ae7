/* What an aircraft's transponder is known to be able to do. The knowledge outlives a track. */
#ifndef PROTOCOL_DATALINK_CAPABILITY_H
#define PROTOCOL_DATALINK_CAPABILITY_H

#include "codec/categories/cat018.h"
#include "protocol/tracks/track.h"

struct capability {
    uint8_t com, eca[MODE_S_REGISTER_SIZE]; /* zeros until they are known */
    /* Private. */
    bool has_com, has_eca, has_given_register;
    uint64_t detections, com_0_in_a_row;
};

/* Takes in the track's last `detections`. Returns whether COM or ECA has changed. */
bool capability_update(struct capability *capability, const struct track *track,
                       uint64_t detections);

/* Whether there is no more reason to wait for COM or ECA. */
bool capability_is_settled(const struct capability *capability);

/* These two are false while it is not known. */
bool capability_lacks_registers(const struct capability *capability);
bool capability_lacks_packet(const struct capability *capability, enum cat018_packet_type type,
                             size_t size);

#endif
