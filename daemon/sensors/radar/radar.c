#include "daemon/sensors/radar/settings.h"

const struct sensor_driver radar_driver = {0};
