/*
 * Lines are built in one buffer, which is written when it is full and whenever the input has
 * nothing ready: large writes for a file, and no delay on a live pipe.
 */
#include "daemon/modesctl/files/decode/decode.h"

#include "codec/categories/list.h"
#include "codec/json.h"
#include "daemon/modesctl/base/filter.h"
#include "daemon/modesctl/base/progress.h"
#include "daemon/modesctl/files/decode/summary.h"
#include "daemon/recording/recording.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MIB (1024.0 * 1024.0)

enum {
    FLUSH_SIZE = 64 * 1024,
    LINE_START_SIZE = 64, /* {"cat":48,"block":7, */
};

struct decoder {
    const struct invocation *invocation;
    const char *path; /* NULL for stdin */
    enum asterix_json_form form;
    bool summary, json;
    struct filter filter;

    struct survey *survey;
    struct progress progress;
    uint64_t block_number; /* a damaged block has one too */
    bool damaged;
    int write_error;
    char *output, *end;
};

static const char *input_name(const struct decoder *decoder)
{
    return decoder->path ? decoder->path : "stdin";
}

static void flush(void *context)
{
    struct decoder *decoder = context;
    size_t size = (size_t)(decoder->end - decoder->output);

    if (size && fwrite(decoder->output, 1, size, stdout) != size && !decoder->write_error)
        decoder->write_error = errno;
    decoder->end = decoder->output;
}

static void end_line(struct decoder *decoder, char *end)
{
    decoder->end = mempcpy(end, "}\n", 2);
    if (decoder->end - decoder->output >= FLUSH_SIZE)
        flush(decoder);
}

static char *start_line(const struct decoder *decoder, uint8_t category)
{
    char *out = stpcpy(decoder->end, "{\"cat\":");

    out = stpcpy(asterix_json_unsigned(out, category), ",\"block\":");
    out = asterix_json_unsigned(out, decoder->block_number);
    *out = ',';
    return out + 1;
}

static void print_block(struct decoder *decoder, const struct asterix_block *block)
{
    bool selective = filter_needs_facts(&decoder->filter);
    struct asterix_reader reader;
    struct asterix_record record;
    struct record_facts facts;

    if (!asterix_open(&reader, block, NULL) || !reader.record_count) {
        if (!selective)
            end_line(decoder, asterix_json_block(start_line(decoder, block->category), block));
        return;
    }
    facts.has.source = false;
    facts.source = 0;
    while (asterix_next(&reader, &record)) {
        if (selective) {
            record_facts(&facts, block->category, &record, (struct time_of_day){0});
            if (!filter_passes(&decoder->filter, &facts))
                continue;
        }
        end_line(decoder,
                 asterix_json_record(start_line(decoder, block->category), &record, decoder->form));
    }
}

static void on_block(void *context, const struct recording_block *block)
{
    struct decoder *decoder = context;

    if (decoder->survey)
        survey_block(decoder->survey, block, filter_passes, &decoder->filter);
    else if (filter_passes_category(&decoder->filter, block->octets[0]))
        print_block(decoder, &(struct asterix_block){block->octets[0], block->octets, block->size});
    decoder->block_number++;
}

static void on_damage(void *context, const struct recording_damage *damage)
{
    struct decoder *decoder = context;
    char place[RECORDING_PLACE_SIZE];

    flush(decoder);
    progress_clear(&decoder->progress);
    command_fail(decoder->invocation, "%s: %s: %s", input_name(decoder),
                 recording_place_text(&damage->place, place), damage->cause);
    if (decoder->survey)
        survey_damage(decoder->survey, damage);
    decoder->damaged = true;
    decoder->block_number++;
}

static int finish(struct decoder *decoder, const struct recording *recording, bool failed)
{
    const char *format = format_name(recording_format(recording));

    flush(decoder);
    progress_clear(&decoder->progress);
    if (decoder->write_error)
        return command_fail(decoder->invocation, "cannot write the output: %s",
                            strerror(decoder->write_error));
    if (decoder->survey && (!failed || decoder->survey->blocks)) {
        decoder->survey->errors += failed;
        if (!decoder->json)
            summary_print(decoder->survey, format);
        else if (!summary_print_json(decoder->survey, format))
            return command_fail(decoder->invocation, "out of memory");
    }
    if (failed)
        return command_fail(decoder->invocation, "%s: %s", input_name(decoder),
                            recording_error(recording));
    return decoder->damaged ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* 0 if it is not known. */
static double size_mib(int input)
{
    struct stat file;

    return fstat(input, &file) == 0 && S_ISREG(file.st_mode) ? (double)file.st_size / MIB : 0;
}

static void show_progress(struct progress *progress, double done_mib, double total_mib)
{
    if (total_mib > 0 && done_mib <= total_mib)
        progress_show(progress, done_mib / total_mib, "%.1f of %.1f MiB", done_mib, total_mib);
    else
        progress_show(progress, -1, "%.1f MiB", done_mib);
}

static int decode(struct decoder *decoder, int input)
{
    const struct recording_sink sink = {on_block, on_damage, flush, decoder};
    struct recording *recording = recording_open(input, &sink);
    enum recording_status status = RECORDING_MORE;
    int result;

    if (decoder->summary) {
        decoder->survey = calloc(1, sizeof *decoder->survey);
    } else {
        /* Room for the worst record; the pages that real ones do not reach are never touched. */
        decoder->end = decoder->output =
            malloc(FLUSH_SIZE + LINE_START_SIZE + ASTERIX_JSON_MAX_SIZE(ASTERIX_MAX_BLOCK));
        setvbuf(stdout, NULL, _IONBF, 0);
    }
    if (recording && (decoder->survey || decoder->output)) {
        double total_mib = size_mib(input);

        decoder->progress = progress_start(decoder->summary || !isatty(STDOUT_FILENO));
        while (status == RECORDING_MORE && !decoder->write_error) {
            status = recording_read(recording);
            show_progress(&decoder->progress, (double)recording_position(recording) / MIB,
                          total_mib);
        }
        result = finish(decoder, recording, status == RECORDING_FAILED);
    } else {
        result = command_fail(decoder->invocation, "out of memory");
    }
    recording_close(recording);
    free(decoder->survey);
    free(decoder->output);
    return result;
}

static int read_options(struct decoder *decoder, const struct invocation *invocation)
{
    enum {
        OPTION_RAW = 256,
        OPTION_SUMMARY,
        OPTION_JSON,
        OPTION_FILTER
    };
    static const struct option options[] = {
        {"raw", no_argument, NULL, OPTION_RAW},
        {"summary", no_argument, NULL, OPTION_SUMMARY},
        {"json", no_argument, NULL, OPTION_JSON},
        {"category", required_argument, NULL, OPTION_FILTER + FILTER_CATEGORY},
        {"source", required_argument, NULL, OPTION_FILTER + FILTER_SOURCE},
        {"address", required_argument, NULL, OPTION_FILTER + FILTER_ADDRESS},
        {0},
    };
    int option;

    while ((option = command_next_option(invocation, options)) != -1) {
        if (option == OPTION_RAW)
            decoder->form = ASTERIX_JSON_RAW;
        else if (option == OPTION_SUMMARY)
            decoder->summary = true;
        else if (option == OPTION_JSON)
            decoder->json = true;
        else if (option < OPTION_FILTER)
            return command_bad_option(invocation, option);
        else if (!filter_add(&decoder->filter, invocation, option - OPTION_FILTER, optarg))
            return EX_USAGE;
    }
    if (invocation->argc - optind > 1)
        return command_misuse(invocation, "takes one file, and '%s' is a second",
                              invocation->argv[optind + 1]);
    if (optind < invocation->argc && strcmp(invocation->argv[optind], "-") != 0)
        decoder->path = invocation->argv[optind];
    return EXIT_SUCCESS;
}

static int run(const struct invocation *invocation)
{
    struct decoder decoder = {.invocation = invocation};
    int status = read_options(&decoder, invocation);

    if (status != EXIT_SUCCESS)
        return status;
    int input = decoder.path ? open(decoder.path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;

    if (input < 0)
        return command_fail(invocation, "%s: %s", decoder.path, strerror(errno));
    status = decode(&decoder, input);
    close(input);
    return status;
}

const struct command decode_command = {
    .name = "decode",
    .summary = "print any recording as JSON lines, or sum it up",
    .help =
        "Usage: modesctl decode [OPTION...] [FILE|-]\n"
        "\n"
        "Prints one JSON object for each ASTERIX record. Reads raw blocks, Final (IOSS), .gps,\n"
        "hex text, pcap and pcapng, from a file or a pipe. Damage is reported on stderr, the\n"
        "rest is still decoded, and the status is 1.\n"
        "\n"
        "Options:\n"
        "  --raw              each item as its octets in hex\n"
        "  --category N       only this category\n"
        "  --source SAC/SIC   only records from this source; for CAT014, the SIC alone\n"
        "  --address HEX      only records about this aircraft\n"
        "  --summary          each source's counts, time span, scan period and errors\n"
        "  --json             with --summary: as one JSON object\n"
        "A filter may be repeated, or given a list with commas.\n"
        "\n"
        "Example:\n"
        "  modesctl decode --summary day.pcap\n"
        "  modesctl decode --source 20/4 --category 48 day.pcap | modesctl encode > one.ast\n",
    .run = run,
};
