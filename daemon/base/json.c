#include "daemon/base/json.h"

#include "codec/text.h"
#include "daemon/base/printable.h"

#include <event2/buffer.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_text(const char *text)
{
    char safe[4096];

    return text && text[0] ? json_string_nocheck(printable(text, safe, sizeof safe)) : json_null();
}

json_t *json_rounded(double value, int decimals)
{
    double scale = pow(10, decimals);
    double rounded = round(value * scale) / scale + 0.0; /* the sum turns -0 into 0 */

    return isfinite(rounded) ? json_real(rounded) : json_null();
}

json_t *json_node(uint16_t id)
{
    char text[NODE_TEXT_SIZE];

    return json_string(text_from_node(id, text));
}

json_t *json_address(uint32_t address)
{
    char text[ADDRESS_TEXT_SIZE];

    return json_string(text_from_address(address, text));
}

json_t *json_digest(uint64_t digest)
{
    return json_sprintf("%016" PRIx64, digest);
}

json_t *json_if(bool known, json_t *value)
{
    if (known)
        return value;
    json_decref(value);
    return json_null();
}

json_t *json_members(const struct json_member *members)
{
    json_t *object = json_object();
    bool whole = true;

    for (; members->key; members++)
        whole &= json_object_set_new_nocheck(object, members->key, members->value) == 0;
    if (whole)
        return object;
    json_decref(object);
    return NULL;
}

bool json_write(struct evbuffer *out, json_t *value)
{
    char *text = value ? json_dumps(value, JSON_ONE_LINE) : NULL;
    bool written = text && evbuffer_add(out, text, strlen(text)) == 0;

    free(text);
    json_decref(value);
    return written;
}

void json_rows_add(struct json_rows *rows, json_t *row)
{
    rows->failed |= evbuffer_add(rows->out, rows->count++ ? "," : "[", 1) != 0;
    rows->failed |= !json_write(rows->out, row);
}

bool json_rows_end(struct json_rows *rows)
{
    return evbuffer_add_printf(rows->out, rows->count ? "]" : "[]") > 0 && !rows->failed;
}
