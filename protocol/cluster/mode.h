/* The three modes of a cluster. */
#ifndef PROTOCOL_CLUSTER_MODE_H
#define PROTOCOL_CLUSTER_MODE_H

enum cluster_mode {
    CLUSTER_STAND_ALONE,
    CLUSTER_DISTRIBUTED,
    CLUSTER_CENTRAL,
    CLUSTER_MODE_COUNT
};

/* "stand-alone", "distributed" or "central". */
const char *cluster_mode_name(enum cluster_mode mode);

#endif
