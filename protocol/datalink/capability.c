/*
 * A radar sends COM 0 both for a level 1 transponder and until it has read the capability. So COM 0
 * is believed only if the all-call reply agrees, or once it has lasted.
 */
#include "protocol/datalink/capability.h"

#include "codec/bds.h"

#include <string.h>

enum {
    DETECTIONS_TO_BELIEVE_COM_0 = 12,
    DETECTIONS_TO_AWAIT_ECA = 3, /* a sensor need not read it at all */
    CA_LEVEL_1 = 0,
    COM_COMM_A = 1,
    COM_UPLINK_ELM = 2,
    COMM_A_MAX_PACKET = 28,
    ELM_MAX_PACKET = 152,
};

static bool believes_com(const struct capability *capability, const struct track *track)
{
    return track->capability.com > 0 || (track->has.ca && track->ca == CA_LEVEL_1) ||
           capability->com_0_in_a_row >= DETECTIONS_TO_BELIEVE_COM_0;
}

bool capability_update(struct capability *capability, const struct track *track,
                       uint64_t detections)
{
    bool is_com_0 = track->has.capability && track->capability.com == 0;
    bool changed = false;

    capability->detections += detections;
    capability->com_0_in_a_row = is_com_0 ? capability->com_0_in_a_row + detections : 0;
    capability->has_given_register |= track->has.comm_b;
    if (track->has.capability && believes_com(capability, track)) {
        changed = capability->com != track->capability.com;
        capability->com = track->capability.com;
        capability->has_com = true;
    }
    if (track->has.eca) {
        changed |= memcmp(capability->eca, track->eca, sizeof capability->eca) != 0;
        memcpy(capability->eca, track->eca, sizeof capability->eca);
        capability->has_eca = true;
    }
    return changed;
}

bool capability_is_settled(const struct capability *capability)
{
    bool doubts_com = !capability->has_com && capability->com_0_in_a_row > 0;

    return capability->has_eca ||
           (capability->detections >= DETECTIONS_TO_AWAIT_ECA && !doubts_com);
}

bool capability_lacks_registers(const struct capability *capability)
{
    return capability->has_com && capability->com < COM_COMM_A && !capability->has_given_register;
}

/* An MSP packet is a Mode S specific service. SVC and Route packets need the subnetwork. */
bool capability_lacks_packet(const struct capability *capability, enum cat018_packet_type type,
                             size_t size)
{
    bool needs_elm = size > COMM_A_MAX_PACKET;
    struct bds10 eca;

    if (size > ELM_MAX_PACKET || capability_lacks_registers(capability) ||
        (needs_elm && capability->has_com && capability->com < COM_UPLINK_ELM))
        return true;
    if (!bds10_decode(capability->eca, &eca))
        return false;
    if (needs_elm && eca.uplink_elm == 0)
        return true;
    return type == CAT018_PACKET_MSP ? !eca.specific_services : eca.subnetwork_version == 0;
}
