#include "protocol/service.h"

const struct service surface_service = {0};
