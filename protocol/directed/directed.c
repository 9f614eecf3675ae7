#include "protocol/service.h"

const struct service directed_service = {0};
