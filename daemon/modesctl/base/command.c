#include "daemon/modesctl/base/command.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

VPRINTF_LIKE(2)
static void complain(const struct invocation *invocation, const char *format, va_list arguments)
{
    fflush(stdout);
    fprintf(stderr, "modesctl %s: ", invocation->command->name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

int command_fail(const struct invocation *invocation, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    complain(invocation, format, arguments);
    va_end(arguments);
    return EXIT_FAILURE;
}

int command_misuse(const struct invocation *invocation, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    complain(invocation, format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try 'modesctl %s --help'.\n", invocation->command->name);
    return EX_USAGE;
}

int command_next_option(const struct invocation *invocation, const struct option *known)
{
    opterr = 0;
    return getopt_long(invocation->argc, invocation->argv, ":", known, NULL);
}

int command_bad_option(const struct invocation *invocation, int result)
{
    const char *word = invocation->argv[optind - 1];

    if (result == ':')
        return command_misuse(invocation, "%s needs a value", word);
    if (optopt > ' ' && optopt <= '~' && strncmp(word, "--", 2) != 0)
        return command_misuse(invocation, "unknown option -%c", optopt);
    return command_misuse(invocation, "unknown option %s", word);
}

bool option_number(const struct invocation *invocation, const char *option, const char *text,
                   double low, double high, double *value)
{
    char *end;

    *value = strtod(text, &end);
    if (end != text && !*end && *value >= low && *value <= high)
        return true;
    command_misuse(invocation, "%s takes a number from %g to %g, not '%s'", option, low, high,
                   text);
    return false;
}

bool option_integer(const struct invocation *invocation, const char *option, const char *text,
                    long long low, long long high, long long *value)
{
    char *end;

    errno = 0;
    *value = strtoll(text, &end, 10);
    if (end != text && !*end && !errno && *value >= low && *value <= high)
        return true;
    command_misuse(invocation, "%s takes a whole number from %lld to %lld, not '%s'", option, low,
                   high, text);
    return false;
}

bool option_octet(const struct invocation *invocation, const char *option, const char *text,
                  uint8_t high, uint8_t *value)
{
    long long number;
    bool is_valid = option_integer(invocation, option, text, 0, high, &number);

    *value = (uint8_t)number;
    return is_valid;
}
