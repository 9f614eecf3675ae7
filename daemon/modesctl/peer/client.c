#include "daemon/modesctl/peer/client.h"

#include "codec/parse.h"
#include "daemon/base/now.h"
#include "daemon/links/socket.h"
#include "daemon/links/tls.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <openssl/err.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

struct client {
    const struct invocation *invocation;
    struct link_address address;
    double timeout_s;
    int fd;
    int signals; /* -1 while signals still end the program */
    SSL *ssl;
    size_t start, end; /* of the input that has not been handed out */
    uint8_t input[ASTERIX_MAX_BLOCK];
};

/* What one attempt at reading, writing or shaking hands has done. */
struct attempt {
    size_t size;
    short awaits; /* POLLIN or POLLOUT, if it must be tried again */
    const char *failure;
};

static bool report(const struct client *client, const char *cause)
{
    char address[LINK_TEXT_SIZE];

    command_fail(client->invocation, "%s: %s", link_address_text(&client->address, address), cause);
    return false;
}

/* CLIENT_BLOCK stands for ready. */
static enum client_result await(const struct client *client, short events,
                                struct monotonic deadline, bool is_interruptible)
{
    struct pollfd watched[] = {{client->fd, events, 0},
                               {is_interruptible ? client->signals : -1, POLLIN, 0}};
    struct signalfd_siginfo signal;

    for (;;) {
        const double left_ms = ceil(monotonic_between(monotonic_now(), deadline) * 1000);

        if (left_ms <= 0)
            return CLIENT_TIMEOUT;
        if (poll(watched, COUNT_OF(watched), (int)fmin(left_ms, INT_MAX)) < 0 && errno != EINTR) {
            report(client, strerror(errno));
            return CLIENT_FAILED;
        }
        if (watched[1].revents && read(client->signals, &signal, sizeof signal) > 0)
            return CLIENT_INTERRUPTED;
        if (watched[0].revents)
            return CLIENT_BLOCK;
    }
}

/* For waits that must succeed. */
static bool await_or_report(const struct client *client, short events, struct monotonic deadline)
{
    const enum client_result result = await(client, events, deadline, false);

    if (result == CLIENT_TIMEOUT)
        report(client, strerror(ETIMEDOUT));
    return result == CLIENT_BLOCK;
}

static struct attempt tls_attempt(const struct client *client, int result)
{
    const int system_error = errno, error = SSL_get_error(client->ssl, result);

    if (error == SSL_ERROR_NONE)
        return (struct attempt){.size = result};
    if (error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE)
        return (struct attempt){.awaits = error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT};
    if (error == SSL_ERROR_SYSCALL && system_error != 0)
        return (struct attempt){.failure = strerror(system_error)};

    const char *failure = tls_failure(client->ssl, ERR_get_error());
    return (struct attempt){.failure = failure ? failure : "closed by the station"};
}

static struct attempt socket_attempt(const struct client *client, ssize_t result, short events)
{
    if (result > 0)
        return (struct attempt){.size = result};
    if (result == 0 && client->address.transport != TRANSPORT_UDP)
        return (struct attempt){.failure = "closed by the station"};
    if (result == 0 || errno == EAGAIN || errno == EINTR)
        return (struct attempt){.awaits = events};
    return (struct attempt){.failure = strerror(errno)};
}

static bool shake_hands(struct client *client, const struct client_options *options,
                        struct monotonic deadline)
{
    char name[COMMON_NAME_SIZE], expected[COMMON_NAME_SIZE];
    struct attempt attempt;

    SSL_set_fd(client->ssl, client->fd);
    while ((attempt = tls_attempt(client, SSL_connect(client->ssl))).awaits)
        if (!await_or_report(client, attempt.awaits, deadline))
            return false;
    if (attempt.failure)
        return report(client, attempt.failure);
    tls_common_name(client->ssl, name);
    tls_expected_name(options->station, options->common_name, expected);
    if (strcmp(name, expected) != 0)
        return report(client, "the certificate is not this station's; see --common-name");
    return true;
}

static bool prepare_tls(struct client *client, const struct tls_settings *settings)
{
    char error[PATH_MAX + SOCKET_ERROR_SIZE];
    SSL_CTX *context = tls_context_create(settings, error, sizeof error);

    if (!context) {
        command_fail(client->invocation, "%s", error);
        return false;
    }
    client->ssl = SSL_new(context);
    SSL_CTX_free(context);
    return client->ssl || report(client, strerror(ENOMEM));
}

static bool establish(struct client *client, const struct client_options *options)
{
    const struct monotonic deadline = monotonic_after(monotonic_now(), client->timeout_s);
    char error[SOCKET_ERROR_SIZE];

    if (client->address.transport == TRANSPORT_TLS && !prepare_tls(client, &options->tls))
        return false;
    client->fd = socket_dial(&client->address, options->has_from ? &options->from : NULL, NULL,
                             error, sizeof error);
    if (client->fd < 0) {
        command_fail(client->invocation, "%s", error);
        return false;
    }
    if (!await_or_report(client, POLLOUT, deadline))
        return false;

    const int result = socket_dial_result(client->fd);
    if (result != 0)
        return report(client, strerror(result));
    return !client->ssl || shake_hands(client, options, deadline);
}

static void catch_signals(struct client *client)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    client->signals = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
    if (client->signals >= 0)
        sigprocmask(SIG_BLOCK, &set, NULL);
}

struct client *client_open(const struct invocation *invocation,
                           const struct client_options *options)
{
    struct client *client = malloc(sizeof *client);

    if (!client) {
        command_fail(invocation, "%s", strerror(ENOMEM));
        return NULL;
    }
    *client = (struct client){.invocation = invocation,
                              .address = options->address,
                              .timeout_s = options->timeout_s,
                              .fd = -1,
                              .signals = -1};
    /* OpenSSL cannot be told to write without this signal. A plain link leaves it to stdout. */
    if (options->address.transport == TRANSPORT_TLS)
        signal(SIGPIPE, SIG_IGN);
    if (!establish(client, options)) {
        client_close(client);
        return NULL;
    }
    catch_signals(client);
    return client;
}

void client_close(struct client *client)
{
    if (!client)
        return;
    if (client->ssl && SSL_is_init_finished(client->ssl))
        SSL_shutdown(client->ssl);
    SSL_free(client->ssl);
    if (client->fd >= 0)
        close(client->fd);
    if (client->signals >= 0)
        close(client->signals);
    free(client);
}

bool client_send(struct client *client, const uint8_t *block, size_t size)
{
    const struct monotonic deadline = monotonic_after(monotonic_now(), client->timeout_s);

    while (size > 0) {
        const struct attempt attempt =
            client->ssl
                ? tls_attempt(client, SSL_write(client->ssl, block, (int)size))
                : socket_attempt(client, send(client->fd, block, size, MSG_NOSIGNAL), POLLOUT);

        if (attempt.failure)
            return report(client, attempt.failure);
        if (attempt.awaits && !await_or_report(client, attempt.awaits, deadline))
            return false;
        block += attempt.size;
        size -= attempt.size;
    }
    return true;
}

/* CLIENT_BLOCK if there is more input. What is left of a datagram is no block, and is dropped. */
static enum client_result fill(struct client *client, struct monotonic deadline)
{
    const size_t kept =
        client->address.transport == TRANSPORT_UDP ? 0 : client->end - client->start;
    uint8_t *space = client->input + kept;
    const size_t room = sizeof client->input - kept;
    struct attempt attempt = {.awaits = client->ssl && SSL_has_pending(client->ssl) ? 0 : POLLIN};

    memmove(client->input, client->input + client->start, kept);
    client->start = 0;
    client->end = kept;
    do {
        const enum client_result result =
            attempt.awaits ? await(client, attempt.awaits, deadline, true) : CLIENT_BLOCK;

        if (result != CLIENT_BLOCK)
            return result;
        attempt = client->ssl ? tls_attempt(client, SSL_read(client->ssl, space, (int)room))
                              : socket_attempt(client, recv(client->fd, space, room, 0), POLLIN);
    } while (attempt.awaits);
    if (attempt.failure) {
        report(client, attempt.failure);
        return CLIENT_FAILED;
    }
    client->end += attempt.size;
    return CLIENT_BLOCK;
}

enum client_result client_receive(struct client *client, struct monotonic deadline,
                                  struct asterix_block *block)
{
    for (;;) {
        const enum asterix_framing framing =
            asterix_frame(client->input + client->start, client->end - client->start, block);

        if (framing == ASTERIX_FRAME_COMPLETE) {
            client->start += block->size;
            return CLIENT_BLOCK;
        }
        if (framing == ASTERIX_FRAME_BAD_LENGTH && client->address.transport != TRANSPORT_UDP) {
            report(client, "the station has sent a block whose length is under 3");
            return CLIENT_FAILED;
        }

        const enum client_result result = fill(client, deadline);
        if (result != CLIENT_BLOCK)
            return result;
    }
}
