#include "daemon/sensors/check/check.h"

#include "daemon/base/now.h"
#include "daemon/sensors/check/child.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOOK_PERIOD_MS 20

/* It ends without exit handlers, since a faulty driver's threads may still be running. */
static _Noreturn void run_child(const struct check_plan *plan, struct findings *findings)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGPIPE, SIG_IGN);
    /* What a driver prints must not get into the report. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    child_run(plan, findings);
    findings->has_ended = true;
    fflush(stdout);
    _exit(EXIT_SUCCESS);
}

/* Returns false if the child's heartbeat has stopped, and it had to be killed. */
static bool await_child(pid_t child, const struct findings *findings, double timeout_s, int *status)
{
    struct monotonic last_beat = monotonic_now();

    for (unsigned beats = 0; waitpid(child, status, WNOHANG) == 0; poll(NULL, 0, LOOK_PERIOD_MS)) {
        if (findings->heartbeat != beats) {
            beats = findings->heartbeat;
            last_beat = monotonic_now();
        } else if (monotonic_between(last_beat, monotonic_now()) > timeout_s) {
            kill(child, SIGKILL);
            waitpid(child, status, 0);
            return false;
        }
    }
    return true;
}

static void supervise(pid_t child, struct findings *findings, double timeout_s)
{
    int status = 0;
    bool has_hung = !await_child(child, findings, timeout_s, &status);
    const char *call = driver_call_name(findings->call);

    if (has_hung) {
        rule_broken(findings, RULE_NO_BLOCKING, "%s had not returned after %g s", call, timeout_s);
        check_cut_short(findings, "the driver hung in %s", call);
    } else if (WIFSIGNALED(status)) {
        check_cut_short(findings, "the driver crashed (%s) while in %s",
                        strsignal(WTERMSIG(status)), call);
    } else if (!findings->has_ended) {
        check_cut_short(findings, "the driver ended the process with status %d while in %s",
                        WEXITSTATUS(status), call);
    }
}

/* The driver could write anywhere in the shared memory. */
static void terminate_texts(struct findings *findings)
{
    findings->driver_name[sizeof findings->driver_name - 1] = '\0';
    findings->unfinished[FINDING_SIZE - 1] = '\0';
    for (size_t i = 0; i < RULE_END; i++)
        findings->rules[i].first_breach[FINDING_SIZE - 1] = '\0';
}

void check_driver(const struct check_plan *plan, struct findings *findings)
{
    struct findings *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    *findings = (struct findings){0};
    if (shared == MAP_FAILED) {
        check_cut_short(findings, "out of memory");
        return;
    }
    /* If our parent left it ignored, the child's status would be lost. */
    signal(SIGCHLD, SIG_DFL);
    fflush(NULL);

    pid_t child = fork();
    if (child == 0)
        run_child(plan, shared);
    if (child < 0)
        check_cut_short(shared, "cannot start a process: %s", strerror(errno));
    else
        supervise(child, shared, plan->timeout_s);
    *findings = *shared;
    terminate_texts(findings);
    munmap(shared, sizeof *shared);
}
