#include "protocol/directed/directed.h"

#include "protocol/service.h"

const struct service directed_service = {0};

struct directed_status directed_status(const struct directed *directed)
{
    (void)directed;
    return (struct directed_status){0};
}
