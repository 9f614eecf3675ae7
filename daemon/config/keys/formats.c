#include "daemon/config/keys/formats.h"

#include "codec/text.h"
#include "protocol/sensor.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static bool read_node(const char *text, struct spelling *spelling)
{
    uint16_t node;

    if (!text_to_node(text, &node))
        return false;
    text_from_node(node, spelling->text);
    spelling->number = node;
    return true;
}

static bool read_address(const char *text, struct spelling *spelling)
{
    uint32_t address;

    if (!text_to_address(text, &address))
        return false;
    text_from_address(address, spelling->text);
    spelling->number = address;
    return true;
}

static bool read_code(const char *text, struct spelling *spelling)
{
    uint16_t code;

    if (!text_to_code(text, &code))
        return false;
    text_from_code(code, spelling->text);
    spelling->number = code;
    return true;
}

static bool read_mode_1(const char *text, struct spelling *spelling)
{
    uint8_t code;

    if (!text_to_mode_1(text, &code))
        return false;
    snprintf(spelling->text, sizeof spelling->text, "%s", text);
    spelling->number = code;
    return true;
}

static bool read_bds(const char *text, struct spelling *spelling)
{
    uint8_t bds;

    if (!text_to_bds(text, &bds))
        return false;
    snprintf(spelling->text, sizeof spelling->text, "%02X", bds);
    spelling->number = bds;
    return true;
}

static void spell_in_capitals(const char *text, size_t length, struct spelling *spelling)
{
    for (size_t i = 0; i < length; i++)
        spelling->text[i] = (char)toupper((unsigned char)text[i]);
    spelling->text[length] = '\0';
}

static bool read_callsign(const char *text, struct spelling *spelling)
{
    size_t length = strlen(text);

    while (length > 0 && text[length - 1] == ' ')
        length--;
    spell_in_capitals(text, length, spelling);
    return text_is_callsign(spelling->text);
}

static bool read_octets(const char *text, size_t least, size_t most, struct spelling *spelling)
{
    uint8_t octets[SENSOR_PACKET_MAX];
    size_t size;

    spell_in_capitals(text, strlen(text), spelling);
    return text_to_hex(text, octets, most, &size) && size >= least;
}

static bool read_register(const char *text, struct spelling *spelling)
{
    return read_octets(text, MODE_S_REGISTER_SIZE, MODE_S_REGISTER_SIZE, spelling);
}

static bool read_packet(const char *text, struct spelling *spelling)
{
    return read_octets(text, 1, SENSOR_PACKET_MAX, spelling);
}

const struct text_format node_format = {"\"SAC/SIC\", each from 0 to 255", read_node};
const struct text_format address_format = {"six hex digits in quotes", read_address};
const struct text_format code_format = {"four octal digits in quotes", read_code};
const struct text_format mode_1_format = {"two digits in quotes, 0 to 7 and 0 to 3", read_mode_1};
const struct text_format bds_format = {"two hex digits in quotes", read_bds};
const struct text_format callsign_format = {"up to 8 letters, digits and spaces", read_callsign};
const struct text_format register_format = {"14 hex digits in quotes", read_register};
const struct text_format packet_format = {"1 to 160 octets in hex", read_packet};
