/* Defines all that daemon/sensors/feed/input.c does, so the linker leaves that file out. */
#include "tests/fuzz/station/input.h"

#include "daemon/recording/splitter.h"
#include "daemon/sensors/feed/input.h"

static struct input {
    struct feed *feed; /* NULL while closed */
    unsigned timer;
    struct seen_categories seen;
    const uint8_t *octets;
    size_t size;
} only_input;

struct input *input_open(struct feed *feed, const char *link, unsigned timer, char *error,
                         size_t error_size)
{
    (void)link;
    (void)error;
    (void)error_size;
    only_input = (struct input){.feed = feed, .timer = timer};
    return &only_input;
}

void input_offer(const uint8_t *octets, size_t size)
{
    struct feed *feed = only_input.feed;

    only_input.octets = octets;
    only_input.size = size;
    if (feed)
        feed->host->set_timer(feed->host, only_input.timer, 0);
}

void input_on_timer(struct input *input)
{
    struct splitter splitter = {
        .sink = &input->feed->sink, .seen = &input->seen, .recorded_s = RECORDING_NO_TIME};

    splitter_datagram(&splitter, input->octets, input->size);
}

bool input_on_ready(struct input *input, int descriptor)
{
    (void)input;
    (void)descriptor;
    return false;
}

void input_close(struct input *input)
{
    if (input)
        input->feed = NULL;
}
