#include "protocol/beam/cost.h"

enum {
    COMM_A_OCTETS = 7,
    COMM_A_SEGMENTS = 4,
    ELM_SEGMENT_BITS = 76, /* 80, less the II code */
    BROADCAST_COST = 4,    /* it is sent again and again as the beam turns */
    DOWNLINK_COST = 2,     /* the extraction and its close-out */
};

#define ROLL_CALL_MODES ((uint32_t)(SENSOR_MODE_ROLL_CALL_A | SENSOR_MODE_ROLL_CALL_C))

unsigned uplink_segments(size_t octets)
{
    if (octets <= COMM_A_OCTETS * COMM_A_SEGMENTS)
        return (unsigned)(octets + COMM_A_OCTETS - 1) / COMM_A_OCTETS;
    return (unsigned)(octets * 8 + ELM_SEGMENT_BITS - 1) / ELM_SEGMENT_BITS;
}

static unsigned interrogation_cost(const struct sensor_interrogation *interrogation)
{
    unsigned roll_calls = (unsigned)__builtin_popcount(interrogation->modes & ROLL_CALL_MODES);
    unsigned others = (unsigned)__builtin_popcount(interrogation->modes & ~ROLL_CALL_MODES);

    return roll_calls + others * interrogation->repeats + interrogation->register_count;
}

unsigned job_cost(const struct sensor_job *job)
{
    switch (job->kind) {
    case SENSOR_JOB_ACQUIRE:
        return 0;
    case SENSOR_JOB_READ:
        break;
    case SENSOR_JOB_UPLINK:
        return uplink_segments(job->uplink->size);
    case SENSOR_JOB_DOWNLINK:
        return DOWNLINK_COST;
    case SENSOR_JOB_BROADCAST:
        return BROADCAST_COST;
    case SENSOR_JOB_INTERROGATE:
        return interrogation_cost(&job->interrogation);
    }
    return 1;
}
