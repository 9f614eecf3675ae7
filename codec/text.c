/* Nothing here depends on the locale. */
#include "codec/text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

int text_hex_digit(int character)
{
    if (character >= '0' && character <= '9')
        return character - '0';
    if (character >= 'a' && character <= 'f')
        return character - 'a' + 10;
    if (character >= 'A' && character <= 'F')
        return character - 'A' + 10;
    return -1;
}

/* Reads from `fewest` to `most` digits. Returns what follows them, or NULL. */
static const char *read_digits(const char *text, int radix, size_t fewest, size_t most,
                               uint32_t *value)
{
    size_t count = 0;

    for (*value = 0; count < most; count++) {
        int digit = text_hex_digit(text[count]);

        if (digit < 0 || digit >= radix)
            break;
        *value = *value * (uint32_t)radix + (uint32_t)digit;
    }
    return count >= fewest ? text + count : NULL;
}

static bool is_end(const char *rest)
{
    return rest && *rest == '\0';
}

const char *text_from_address(uint32_t address, char text[ADDRESS_TEXT_SIZE])
{
    snprintf(text, ADDRESS_TEXT_SIZE, "%06X", address & 0xFFFFFFU);
    return text;
}

bool text_to_address(const char *text, uint32_t *address)
{
    uint32_t value;

    if (!is_end(read_digits(text, 16, 6, 6, &value)))
        return false;
    *address = value;
    return true;
}

const char *text_from_code(uint16_t code, char text[CODE_TEXT_SIZE])
{
    snprintf(text, CODE_TEXT_SIZE, "%04o", code & 07777U);
    return text;
}

bool text_to_code(const char *text, uint16_t *code)
{
    uint32_t value;

    if (!is_end(read_digits(text, 8, 4, 4, &value)))
        return false;
    *code = (uint16_t)value;
    return true;
}

bool text_to_mode_1(const char *text, uint8_t *code)
{
    uint32_t first, second;
    const char *rest = read_digits(text, 8, 1, 1, &first);

    if (!rest || !is_end(read_digits(rest, 4, 1, 1, &second)))
        return false;
    *code = (uint8_t)(first << 2 | second);
    return true;
}

const char *text_from_node(uint16_t node, char text[NODE_TEXT_SIZE])
{
    snprintf(text, NODE_TEXT_SIZE, "%u/%u", (uint8_t)(node >> 8), (uint8_t)node);
    return text;
}

bool text_to_node(const char *text, uint16_t *node)
{
    uint32_t sac, sic;
    const char *rest = read_digits(text, 10, 1, 3, &sac);

    if (!rest || *rest != '/' || !is_end(read_digits(rest + 1, 10, 1, 3, &sic)) ||
        sac > UINT8_MAX || sic > UINT8_MAX)
        return false;
    *node = (uint16_t)(sac << 8 | sic);
    return true;
}

const char *text_from_time(double seconds, char text[TIME_TEXT_SIZE])
{
    unsigned long ms = (unsigned long)lround(seconds * 1000);

    snprintf(text, TIME_TEXT_SIZE, "%02lu:%02lu:%02lu.%03lu", ms / 3600000 % 100, ms / 60000 % 60,
             ms / 1000 % 60, ms % 1000);
    return text;
}

const char *text_from_hex(const uint8_t *octets, size_t size, char *text)
{
    static const char digits[] = "0123456789abcdef";

    for (size_t i = 0; i < size; i++) {
        text[2 * i] = digits[octets[i] >> 4];
        text[2 * i + 1] = digits[octets[i] & 15];
    }
    text[2 * size] = '\0';
    return text;
}

bool text_to_hex(const char *text, uint8_t *octets, size_t capacity, size_t *size)
{
    size_t length = strspn(text, "0123456789abcdefABCDEF");

    if (text[length] != '\0' || length % 2 != 0 || length / 2 > capacity)
        return false;
    for (size_t i = 0; i < length / 2; i++)
        octets[i] = (uint8_t)(16 * text_hex_digit(text[2 * i]) + text_hex_digit(text[2 * i + 1]));
    *size = length / 2;
    return true;
}

bool text_to_bds(const char *text, uint8_t *bds)
{
    uint32_t first, second;
    const char *rest = read_digits(text, 16, 1, 1, &first);

    if (!rest || !is_end(read_digits(rest + (*rest == ','), 16, 1, 1, &second)))
        return false;
    *bds = (uint8_t)(first << 4 | second);
    return true;
}

bool text_is_callsign(const char *text)
{
    size_t length = strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ");

    return text[length] == '\0' && length <= 8;
}
