/* Which modes of I007/415 a request asks of the sensor. */
#ifndef PROTOCOL_DIRECTED_MODES_H
#define PROTOCOL_DIRECTED_MODES_H

#include "codec/categories/cat007.h"
#include "protocol/core/core.h"

/* Sets the modes of `interrogation` and their parameters. Returns NULL, or why it cannot. */
const char *modes_choose(const struct core *core, const struct cat007_message *message,
                         struct sensor_interrogation *interrogation);

/* Whether a transponder's reply to one pattern could be taken for a reply to the other. */
bool modes_in_common(uint32_t a, uint32_t b);

#endif
