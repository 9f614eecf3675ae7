#include "protocol/service.h"

const struct service datalink_service = {0};
