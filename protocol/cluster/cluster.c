#include "protocol/service.h"

const struct service cluster_service = {0};
