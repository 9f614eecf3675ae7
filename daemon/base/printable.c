#include "daemon/base/printable.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* C1 controls, and the characters that break a line or turn its direction. */
static bool is_control(uint32_t code)
{
    return code < 0xa0 || (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

/* The octets of the printable character at `text`; 0 if there is none. */
static size_t character_size(const unsigned char *text)
{
    static const uint32_t lowest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};

    if (text[0] < 0x80)
        return text[0] >= ' ' && text[0] <= '~';
    if (text[0] < 0xc0 || text[0] > 0xf4)
        return 0;

    size_t size = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
    uint32_t code = text[0] & 0x7fu >> size;
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    bool valid = code >= lowest[size] && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
    return valid && !is_control(code) ? size : 0;
}

const char *printable(const char *text, char *out, size_t size)
{
    size_t used = 0;

    while (*text) {
        size_t taken = character_size((const unsigned char *)text);
        size_t written = taken ? taken : strlen("\\x00");

        if (used + written >= size)
            break;
        if (taken)
            memcpy(out + used, text, taken);
        else
            snprintf(out + used, size - used, "\\x%02x", (unsigned char)*text);
        used += written;
        text += taken ? taken : 1;
    }
    out[used] = '\0';
    return out;
}
