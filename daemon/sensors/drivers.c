#include "daemon/sensors/drivers.h"

#include "daemon/sensors/radar/settings.h"
#include "daemon/sensors/sim/sim.h"
#include "daemon/sensors/surface/settings.h"

#include <dlfcn.h>
#include <stdio.h>

#define DRIVER_SYMBOL "modesd_sensor_driver"

/* The object stays loaded, since a library that it uses may have left threads or exit handlers. */
static const struct sensor_driver *driver_load(const char *path, char *error, size_t error_size)
{
    void *object = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!object) {
        snprintf(error, error_size, "cannot load the driver: %s", dlerror());
        return NULL;
    }

    const struct sensor_driver *driver = dlsym(object, DRIVER_SYMBOL);
    if (!driver)
        snprintf(error, error_size, "%s is no driver: it does not export " DRIVER_SYMBOL, path);
    else if (driver->interface_version != SENSOR_INTERFACE_VERSION)
        snprintf(error, error_size,
                 "%s was built for version %u of the sensor interface, and this is version %u",
                 path, driver->interface_version, SENSOR_INTERFACE_VERSION);
    else if (!driver->name || !driver->open || !driver->close)
        snprintf(error, error_size, "%s lacks a name, an open function or a close function", path);
    else
        return driver;
    dlclose(object);
    return NULL;
}

const struct sensor_driver *driver_find(const struct sensor_config *sensor, char *error,
                                        size_t error_size)
{
    static const struct sensor_driver *const built_in[] = {
        [SENSOR_TYPE_SIM] = &sim_driver,
        [SENSOR_TYPE_RADAR] = &radar_driver,
        [SENSOR_TYPE_SURFACE] = &surface_driver,
    };

    return sensor->type == SENSOR_TYPE_PLUGIN ? driver_load(sensor->path, error, error_size)
                                              : built_in[sensor->type];
}
