#include "daemon/monitor/control_socket.h"

#include "daemon/base/now.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    SOCKET_MODE = 0660,
    LOCK_TRIES = 100,
    LOCK_PAUSE_US = 1000,
};

#define PROBE_TIMEOUT_S 0.01

struct control_socket {
    struct acceptor *acceptor;
    dev_t device;
    ino_t inode;
    char path[];
};

static void close_keeping_errno(int fd)
{
    int cause = errno;

    if (fd >= 0)
        close(fd);
    errno = cause;
}

static const char *last_name(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

static int open_directory_of(const char *path, int flags)
{
    char directory[PATH_MAX];

    snprintf(directory, sizeof directory, "%.*s.", (int)(last_name(path) - path), path);
    return open(directory, flags | O_DIRECTORY | O_CLOEXEC);
}

/* Binds or connects. An address holds only 107 characters, so a longer path goes through /proc. */
static bool bind_or_connect(int fd, const char *path, bool binding)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    const int room = sizeof address.sun_path;
    int directory = -1, result = -1;

    int length = snprintf(address.sun_path, room, "%s", path);
    if (length >= room) {
        directory = open_directory_of(path, O_PATH);
        if (directory < 0)
            return false;
        length =
            snprintf(address.sun_path, room, "/proc/self/fd/%d/%s", directory, last_name(path));
    }
    if (length == 0 || length >= room)
        errno = length ? ENAMETOOLONG : ENOENT;
    else if (binding)
        result = bind(fd, (struct sockaddr *)&address, sizeof address);
    else
        result = connect(fd, (struct sockaddr *)&address, sizeof address);
    close_keeping_errno(directory);
    return result == 0;
}

int control_socket_connect(const char *path, double timeout_s)
{
    const struct timeval timeout = timeval_from(timeout_s);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout) == 0 &&
        setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout) == 0 &&
        bind_or_connect(fd, path, false))
        return fd;
    close_keeping_errno(fd);
    return -1;
}

/* Returns NULL, or why the path cannot be had. Only a refusal proves that nobody listens. */
static const char *clear_path(const char *path)
{
    struct stat status;

    if (lstat(path, &status) != 0)
        return errno == ENOENT ? NULL : strerror(errno);
    if (!S_ISSOCK(status.st_mode))
        return "it exists and is not a socket";

    int probe = control_socket_connect(path, PROBE_TIMEOUT_S);
    close_keeping_errno(probe);
    if (probe >= 0 || errno == EAGAIN)
        return "another process is listening on it";
    return errno == ECONNREFUSED && unlink(path) == 0 ? NULL : strerror(errno);
}

static const char *listen_at(struct control_socket *control, int fd)
{
    const char *path = control->path, *cause = clear_path(path);
    struct stat status;

    if (cause)
        return cause;
    /* The first mode keeps others out from the start; the second overrules the umask. */
    if (fchmod(fd, SOCKET_MODE) != 0 || !bind_or_connect(fd, path, true) ||
        lstat(path, &status) != 0)
        return strerror(errno);
    control->device = status.st_dev;
    control->inode = status.st_ino;
    if (chmod(path, SOCKET_MODE) != 0 || listen(fd, SOMAXCONN) != 0)
        return strerror(errno);
    return NULL;
}

/*
 * Between bind() and listen() a socket looks dead, so daemons that start together take turns. The
 * wait is short, since anyone who can read the directory can hold its lock.
 */
static int lock_directory_of(const char *path)
{
    int directory = open_directory_of(path, O_RDONLY);

    for (int i = 0; directory >= 0 && i < LOCK_TRIES && flock(directory, LOCK_EX | LOCK_NB); i++)
        usleep(LOCK_PAUSE_US);
    return directory;
}

/* /run is empty after a boot, and only systemd makes ours for us. A failure shows at bind(). */
static void make_directory_of(const char *path)
{
    char directory[PATH_MAX];

    snprintf(directory, sizeof directory, "%.*s", (int)(last_name(path) - path), path);
    mkdir(directory, 0750);
}

/* A listening descriptor; or -1, and the cause. */
static int take_path(struct control_socket *control, const char **cause)
{
    int lock = lock_directory_of(control->path);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    const char *fault = fd >= 0 ? listen_at(control, fd) : strerror(errno);

    close_keeping_errno(lock);
    if (!fault)
        return fd;
    *cause = fault;
    close_keeping_errno(fd);
    return -1;
}

struct control_socket *control_socket_open(struct event_base *base, const char *path,
                                           acceptor_callback *accepted, void *context, char *error,
                                           size_t error_size)
{
    const size_t path_size = strlen(path) + 1;
    struct control_socket *control = calloc(1, sizeof *control + path_size);
    const char *cause = "out of memory";

    if (control) {
        memcpy(control->path, path, path_size);
        make_directory_of(path);
        int fd = take_path(control, &cause);
        control->acceptor =
            fd >= 0 ? acceptor_create(base, fd, SLOT_OPERATOR, accepted, context) : NULL;
        if (control->acceptor)
            return control;
    }
    snprintf(error, error_size, "control.socket: cannot listen on %s: %s", path, cause);
    control_socket_close(control);
    return NULL;
}

bool control_socket_is_at(const struct control_socket *control, const char *path)
{
    struct stat status;

    return control && lstat(path, &status) == 0 && status.st_dev == control->device &&
           status.st_ino == control->inode;
}

void control_socket_close(struct control_socket *control)
{
    if (!control)
        return;
    if (control_socket_is_at(control, control->path))
        unlink(control->path);
    acceptor_destroy(control->acceptor);
    free(control);
}
