/*
 * Captures have a signature, and text has no control characters. The other three formats have
 * nothing to go by, and their first block may be damaged: each is tried, and the one that gives
 * the most blocks for the least damage wins.
 */
#include "daemon/recording/format.h"

#include "daemon/recording/hex.h"
#include "daemon/recording/splitter.h"

#include <string.h>

static const struct {
    char octets[5];
    enum recording_format format;
} signatures[] = {
    {"\xa1\xb2\xc3\xd4", FORMAT_PCAP},
    {"\xd4\xc3\xb2\xa1", FORMAT_PCAP},
    {"\xa1\xb2\x3c\x4d", FORMAT_PCAP},
    {"\x4d\x3c\xb2\xa1", FORMAT_PCAP},
    {"\xa1\xb2\xcd\x34", FORMAT_PCAP},
    {"\x34\xcd\xb2\xa1", FORMAT_PCAP},
    {"\x1f\x8b\x08", FORMAT_COMPRESSED},
    {"\x28\xb5\x2f\xfd", FORMAT_COMPRESSED},
    {"\xfd\x37\x7a\x58", FORMAT_COMPRESSED},
    {"PK\x03\x04", FORMAT_COMPRESSED},
    {"BZh9", FORMAT_COMPRESSED},
};

static enum recording_format by_signature(const uint8_t *head, size_t size)
{
    /* The first four octets of pcapng are line ends, so text could start with them too. */
    if (size >= 12 && !memcmp(head, "\n\r\r\n", 4) &&
        (!memcmp(head + 8, "\x1a\x2b\x3c\x4d", 4) || !memcmp(head + 8, "\x4d\x3c\x2b\x1a", 4)))
        return FORMAT_PCAPNG;
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        size_t length = strlen(signatures[i].octets);

        if (size >= length && !memcmp(head, signatures[i].octets, length))
            return signatures[i].format;
    }
    return FORMAT_UNDECIDED;
}

static void score_block(void *score, const struct recording_block *block)
{
    *(long *)score += category_has_table(block->octets[0]) ? 4 : 2;
}

static void score_damage(void *score, const struct recording_damage *damage)
{
    (void)damage;
    *(long *)score -= 3;
}

static long try_framing(enum framing framing, const uint8_t *head, size_t size, enum supply supply)
{
    long score = 0;
    const struct recording_sink sink = {score_block, score_damage, NULL, &score};
    struct seen_categories seen = {0};
    struct splitter splitter = {.sink = &sink, .seen = &seen, .framing = framing};

    splitter_feed(&splitter, head, size, supply);
    splitter_release(&splitter);
    return score;
}

static enum recording_format by_trial(const uint8_t *head, size_t size, bool all_there_is)
{
    enum supply supply = all_there_is ? SUPPLY_ENDED : SUPPLY_SLOW;
    bool filler = size >= GPS_HEADER && memcmp(head, head + 1, GPS_HEADER - 1) == 0;
    long raw = try_framing(FRAMING_RAW, head, size, supply);
    long final = try_framing(FRAMING_FINAL, head, size, supply);
    long gps = size > GPS_HEADER
                   ? try_framing(FRAMING_GPS, head + GPS_HEADER, size - GPS_HEADER, supply)
                   : 0;

    if (final > 0 && final >= raw && final >= gps)
        return FORMAT_FINAL;
    if (gps > 0 && (filler ? gps >= raw : gps > raw && gps > 8))
        return FORMAT_GPS;
    if (all_there_is)
        return filler && raw <= 0 ? FORMAT_GPS : FORMAT_RAW;
    /* After damage, a single block could be any format's. */
    return raw > 1 && !filler ? FORMAT_RAW : FORMAT_UNDECIDED;
}

static bool has_plain_character(const uint8_t *head, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (head[i] > ' ' && head[i] < 0x7f)
            return true;
    return false;
}

enum recording_format format_detect(const uint8_t *head, size_t size, bool all_there_is)
{
    enum recording_format format = by_signature(head, size);

    if (format != FORMAT_UNDECIDED)
        return format;
    enum text_verdict text = hex_detect(head, size);

    if (text == TEXT_NO)
        return by_trial(head, size, all_there_is);
    if (text == TEXT_MAYBE && !all_there_is)
        return FORMAT_UNDECIDED;
    if (!has_plain_character(head, size))
        return by_trial(head, size, all_there_is);
    /* The header of a .gps file may be text. */
    if (size > GPS_HEADER && memchr(head + GPS_HEADER, 0, size - GPS_HEADER) &&
        by_trial(head, size, all_there_is) == FORMAT_GPS)
        return FORMAT_GPS;
    return FORMAT_HEX;
}

const char *format_name(enum recording_format format)
{
    static const char *const names[] = {
        [FORMAT_UNDECIDED] = "unknown", [FORMAT_RAW] = "raw",
        [FORMAT_GPS] = "gps",           [FORMAT_FINAL] = "final",
        [FORMAT_HEX] = "hex",           [FORMAT_PCAP] = "pcap",
        [FORMAT_PCAPNG] = "pcapng",     [FORMAT_COMPRESSED] = "compressed",
    };

    return names[format];
}
