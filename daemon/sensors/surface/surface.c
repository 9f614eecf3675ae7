#include "daemon/sensors/surface/settings.h"

const struct sensor_driver surface_driver = {0};
