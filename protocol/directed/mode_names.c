/* The names are in the order of enum cat007_mode. */
#include "protocol/directed/mode_names.h"

#include <stddef.h>
#include <strings.h>

const char *const directed_mode_names[DIRECTED_MODE_BITS] = {
    "M1",   "M2",  "M3A", "M4",   "MB",   "MC",   "MD",   "M3S",  "MCS",  "M3O",
    "MCO",  "SM1", "SM2", "SM3A", "SMC",  "M4S",  "MS",   "CM3A", "CMC",  "RCMC",
    "RCMA", "M5",  NULL,  "SM51", "SM52", "SM53", "SM5C", "SM54", "SM5S", "M5S",
};

uint32_t directed_mode_from_name(const char *name)
{
    for (unsigned bit = 0; bit < DIRECTED_MODE_BITS; bit++) {
        if (directed_mode_names[bit] && strcasecmp(name, directed_mode_names[bit]) == 0)
            return UINT32_C(1) << bit;
    }
    return 0;
}
