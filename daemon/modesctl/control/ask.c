#include "daemon/modesctl/control/ask.h"

#include "daemon/base/json.h"
#include "daemon/monitor/control_socket.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    TIMEOUT_S = 10
};

static const char *hint_for(int cause)
{
    switch (cause) {
    case ENOENT:
        return " (is modesd running, with this control.socket? --socket names another)";
    case ECONNREFUSED:
        return " (no daemon is listening there)";
    case EACCES:
        return " (the socket is for the daemon's user and group)";
    default:
        return "";
    }
}

static FILE *send_request(const struct invocation *invocation, const char *request)
{
    char line[128];
    int size = snprintf(line, sizeof line, "%.100s\n", request);
    int fd = control_socket_connect(invocation->socket, TIMEOUT_S);
    FILE *stream = fd >= 0 && send(fd, line, size, MSG_NOSIGNAL) == size ? fdopen(fd, "r") : NULL;

    if (!stream) {
        command_fail(invocation, "cannot reach %s: %s%s", invocation->socket, strerror(errno),
                     hint_for(errno));
        if (fd >= 0)
            close(fd);
    }
    return stream;
}

static json_t *read_result(const struct invocation *invocation, FILE *stream)
{
    errno = 0;
    json_t *answer = json_loadf(stream, JSON_DISABLE_EOF_CHECK, NULL);
    json_t *result = json_incref(json_object_get(answer, "result"));
    const char *refusal = json_string_value(json_object_get(answer, "error"));

    if (refusal)
        command_fail(invocation, "%s", refusal);
    else if (!result && errno == EAGAIN)
        command_fail(invocation, "no answer from %s in %d s", invocation->socket, TIMEOUT_S);
    else if (!result)
        command_fail(invocation, "no whole answer from %s", invocation->socket);
    json_decref(answer);
    return result;
}

static json_t *ask(const struct invocation *invocation, const char *request)
{
    FILE *stream = send_request(invocation, request);

    if (!stream)
        return NULL;
    json_t *result = read_result(invocation, stream);
    fclose(stream);
    return result;
}

FILE *ask_for_stream(const struct invocation *invocation, const char *request)
{
    const struct timeval never = {0};
    FILE *stream = send_request(invocation, request);

    if (!stream)
        return NULL;
    json_t *result = read_result(invocation, stream);
    if (!result) {
        fclose(stream);
        return NULL;
    }
    json_decref(result);
    fgetc(stream); /* the end of that line */
    setsockopt(fileno(stream), SOL_SOCKET, SO_RCVTIMEO, &never, sizeof never);
    return stream;
}

bool ask_read_options(const struct invocation *invocation, bool *as_json, const char **argument)
{
    static const struct option options[] = {{"json", no_argument, NULL, 'j'}, {0}};
    int option;

    *as_json = false;
    while ((option = command_next_option(invocation, options)) != -1) {
        if (option != 'j') {
            command_bad_option(invocation, option);
            return false;
        }
        *as_json = true;
    }
    if (argument)
        *argument = optind < invocation->argc ? invocation->argv[optind++] : NULL;
    if (optind < invocation->argc)
        command_misuse(invocation, "unexpected argument '%s'", invocation->argv[optind]);
    return optind >= invocation->argc;
}

int ask_and_print(const struct invocation *invocation, const char *request,
                  void (*print)(json_t *result))
{
    json_t *result = ask(invocation, request);

    if (!result)
        return EXIT_FAILURE;
    if (print) {
        print(result);
    } else {
        json_dumpf(result, stdout, JSON_ONE_LINE);
        putchar('\n');
    }
    json_decref(result);
    return EXIT_SUCCESS;
}

int ask_without_arguments(const struct invocation *invocation, void (*print)(json_t *result))
{
    bool as_json;

    if (!ask_read_options(invocation, &as_json, NULL))
        return EX_USAGE;
    return ask_and_print(invocation, invocation->command->name, as_json ? NULL : print);
}

void ask_print_text(json_t *result)
{
    const char *text = json_string_value(json_object_iter_value(json_object_iter(result)));

    puts(text ? text : "done");
}
