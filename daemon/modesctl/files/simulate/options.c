#include "daemon/modesctl/files/simulate/options.h"

#include "daemon/base/json.h"
#include "daemon/simulation/scenario.h"

#include <ctype.h>
#include <string.h>

#define PLAIN_IN_SHELL "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+.,/:@"

/* Moves `text` past a seed. Negative if there is none. */
static long long take_seed(const char **text)
{
    char *end;

    if (!isdigit((unsigned char)**text))
        return -1;
    long long seed = strtoll(*text, &end, 10);

    *text = end;
    return seed <= INT32_MAX ? seed : -1;
}

static bool take_seeds(const struct invocation *invocation, const char *text,
                       struct seed_range *seeds)
{
    const char *rest = text;
    long long first = take_seed(&rest), last = first;

    if (*rest == '-') {
        rest++;
        last = take_seed(&rest);
    }
    if (*rest || first < 0 || last < first) {
        command_misuse(invocation,
                       "--seeds takes a seed from 0 to %d, or a rising range of them "
                       "such as 1-200, not '%s'",
                       INT32_MAX, text);
        return false;
    }
    if (last - first >= SEEDS_MAX) {
        command_misuse(invocation, "--seeds takes at most %d seeds at a time, not %lld", SEEDS_MAX,
                       last - first + 1);
        return false;
    }
    *seeds = (struct seed_range){(uint32_t)first, (uint32_t)(last - first + 1)};
    return true;
}

static bool take_option(const struct invocation *invocation, int letter,
                        struct simulate_options *options)
{
    switch (letter) {
    case 'j':
        options->json = true;
        return true;
    case 'n':
        options->no_coordination = true;
        return true;
    case 'o':
        options->surveillance = true;
        return true;
    case 'l':
        options->log = true;
        return true;
    case 'g':
        options->progress = true;
        return true;
    case 'p':
        options->pcap = optarg;
        return true;
    case 'd':
        return option_number(invocation, "--duration", optarg, SCENARIO_MIN_DURATION_S,
                             SCENARIO_MAX_DURATION_S, &options->duration_s);
    case 's':
        return option_integer(invocation, "--seed", optarg, 0, INT32_MAX, &options->seed);
    case 'S':
        return take_seeds(invocation, optarg, &options->seeds);
    case 'r':
        options->report = optarg;
        return true;
    default:
        command_bad_option(invocation, letter);
        return false;
    }
}

int simulate_read_options(const struct invocation *invocation, struct simulate_options *options)
{
    static const struct option known[] = {
        {"json", no_argument, NULL, 'j'},
        {"no-coordination", no_argument, NULL, 'n'},
        {"surveillance", no_argument, NULL, 'o'},
        {"log", no_argument, NULL, 'l'},
        {"progress", no_argument, NULL, 'g'},
        {"pcap", required_argument, NULL, 'p'},
        {"duration", required_argument, NULL, 'd'},
        {"seed", required_argument, NULL, 's'},
        {"seeds", required_argument, NULL, 'S'},
        {"report", required_argument, NULL, 'r'},
        {0},
    };
    int letter;

    *options = (struct simulate_options){.seed = -1};
    while ((letter = command_next_option(invocation, known)) != -1)
        if (!take_option(invocation, letter, options))
            return EX_USAGE;
    if (optind != invocation->argc - 1)
        return command_misuse(invocation, "name one scenario file");
    if (options->surveillance && !options->pcap)
        return command_misuse(invocation, "--surveillance needs --pcap");
    if (options->seeds.count && options->seed >= 0)
        return command_misuse(invocation, "give --seed or --seeds, not both");
    if (options->seeds.count && (options->pcap || options->log))
        return command_misuse(invocation, "%s is for one run: use --seed in place of --seeds",
                              options->pcap ? "--pcap" : "--log");
    options->scenario = invocation->argv[optind];
    return EXIT_SUCCESS;
}

static void print_shell_word(FILE *stream, const char *word)
{
    if (!word[strspn(word, PLAIN_IN_SHELL)]) {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    }
    fputc('\'', stream);
}

json_t *simulate_repeat_command(const struct simulate_options *options, const json_t *run)
{
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);

    if (!stream)
        return NULL;
    fprintf(stream, "modesctl simulate %s", options->scenario[0] == '-' ? "./" : "");
    print_shell_word(stream, options->scenario);
    fprintf(stream, " --seed %" JSON_INTEGER_FORMAT,
            json_integer_value(json_object_get(run, "seed")));
    if (options->duration_s > 0)
        fprintf(stream, " --duration %.15g", options->duration_s);
    if (options->no_coordination)
        fputs(" --no-coordination", stream);
    json_t *command = fclose(stream) == 0 ? json_text(text) : NULL;

    free(text);
    return command;
}
