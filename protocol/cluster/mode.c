#include "protocol/cluster/mode.h"

const char *cluster_mode_name(enum cluster_mode mode)
{
    static const char *const names[CLUSTER_MODE_COUNT] = {"stand-alone", "distributed", "central"};

    return names[mode];
}
