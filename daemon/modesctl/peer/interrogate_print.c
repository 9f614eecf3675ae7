#include "daemon/modesctl/peer/interrogate_print.h"

#include "codec/categories/list.h"
#include "codec/text.h"
#include "protocol/directed/mode_names.h"
#include "protocol/geo/geodesy.h"

static const char *warning_text(unsigned code)
{
    switch (code) {
    case WARNING_DUPLICATED_ADDRESS:
        return "duplicated address";
    case WARNING_OVERLAPPING_WINDOWS:
        return "ambiguous: overlaps another request";
    case WARNING_SAME_ADDRESS:
        return "ambiguous: same address as another request";
    case WARNING_SAME_TRACK_NUMBER:
        return "ambiguous: same track as another request";
    case WARNING_UNABLE_TO_PROCESS:
        return "unable to process";
    case WARNING_TOO_MANY_REQUESTS:
        return "too many requests in this scan";
    case WARNING_DUPLICATED_REQUEST:
        return "the request number is in use";
    default:
        return "warning";
    }
}

static void print_code(const char *name, const struct reply_code *code, FILE *out)
{
    char text[CODE_TEXT_SIZE];

    fprintf(out, ", %s %s%s", name, text_from_code(code->code, text),
            code->not_extracted ? " (from the track)" : "");
}

static void print_identity(const struct target_report *target, FILE *out)
{
    static const char *const detections[] = {
        "no detection",
        "PSR",
        "SSR",
        "SSR and PSR",
        "all-call",
        "roll-call",
        "all-call and PSR",
        "roll-call and PSR",
    };
    static const char *const mode_4_answers[] = {NULL, "friendly", "unknown", "no reply"};
    char address[ADDRESS_TEXT_SIZE];

    if (target->has.descriptor)
        fprintf(out, ", %s%s", detections[target->descriptor.type],
                target->descriptor.simulated ? " (simulated)" : "");
    if (target->has.address)
        fprintf(out, ", address %s", text_from_address(target->address, address));
    if (target->has.callsign)
        fprintf(out, ", call sign %s", target->callsign);
    if (target->has.track_number)
        fprintf(out, ", track %u", target->track_number);
    if (target->has.mode_1)
        fprintf(out, ", Mode 1 %o%o", target->mode_1.code >> 2, target->mode_1.code & 3U);
    if (target->has.mode_2)
        print_code("Mode 2", &target->mode_2, out);
    if (target->has.mode_3a)
        print_code("Mode 3/A", &target->mode_3a, out);
    if (target->descriptor.mode_4)
        fprintf(out, ", Mode 4 %s", mode_4_answers[target->descriptor.mode_4]);
    if (target->mode_5.has.summary)
        fprintf(out, ", Mode 5 %s",
                target->mode_5.summary.id || target->mode_5.summary.da ? "reply" : "no reply");
}

static void print_motion(const struct target_report *target, FILE *out)
{
    if (target->has.position)
        fprintf(out, ", %.2f NM at %.2f deg", target->position.rho_nm, target->position.theta_deg);
    if (target->has.level)
        fprintf(out, ", FL %g", target->level.flight_level);
    if (target->has.velocity)
        fprintf(out, ", %.0f kt heading %.0f deg", target->velocity.speed_nm_s * KNOTS_PER_NM_S,
                target->velocity.heading_deg);
}

static void print_modes(const struct cat007_modes *modes, FILE *out)
{
    if (modes->has.mip_number)
        fprintf(out, ", MIP %u", modes->mip_number);
    if (modes->has.pattern)
        fputs(", modes", out);
    for (unsigned bit = 0; bit < DIRECTED_MODE_BITS; bit++) {
        if (modes->pattern >> bit & 1 && directed_mode_names[bit])
            fprintf(out, " %s", directed_mode_names[bit]);
    }
    if (modes->lockout_override)
        fputs(", lockout override", out);
    if (modes->reply_probability)
        fprintf(out, ", reply probability 1/%u", 1U << modes->reply_probability);
}

static void print_demands(const struct cat007_message *message, FILE *out)
{
    const struct polar_window *window = &message->window;

    if (message->has.window)
        fprintf(out, ", %.2f to %.2f NM, %.2f to %.2f deg", window->rho_start_nm,
                window->rho_end_nm, window->theta_start_deg, window->theta_end_deg);
    print_modes(&message->modes, out);
    for (size_t i = 0; i < message->bds_count; i++)
        fprintf(out, "%s %02X", i ? "" : ", registers", message->bds_codes[i]);
}

static void print_count(bool present, unsigned count, const char *what, FILE *out)
{
    if (present)
        fprintf(out, ", %u %s", count, what);
}

static void print_result(const struct cat007_result *result, FILE *out)
{
    if (result->truncation.not_executed)
        fputs(", nothing was sent", out);
    else if (result->truncation.activated_throughout)
        fputs(", carried out in full", out);
    else if (result->truncation.activated)
        fputs(", carried out in part", out);
    if (result->truncation.truncated)
        fputs(", truncated", out);
    print_count(result->has.mark_x, result->mark_x_count, "Mode 1/2/3A/C", out);
    print_count(result->has.mode_4, result->mode_4_count, "Mode 4", out);
    print_count(result->has.mode_5, result->mode_5_count, "Mode 5", out);
    print_count(result->has.selective, result->selective_count, "roll-call", out);
    print_count(result->has.all_call, result->all_call_count, "all-call", out);
    if (result->lockout == CAT007_LOCKOUT_OVERRIDDEN)
        fputs(" (lockout overridden)", out);
}

static void print_register(unsigned bds, const uint8_t data[MODE_S_REGISTER_SIZE], FILE *out)
{
    char text[HEX_TEXT_SIZE(MODE_S_REGISTER_SIZE)];

    fprintf(out, "    register %02X: %s\n", bds, text_from_hex(data, MODE_S_REGISTER_SIZE, text));
}

void interrogate_print(const struct cat007_message *message, FILE *out)
{
    const struct target_report *target = &message->target;
    const char *name = asterix_type_name(7, message->type);
    char time[TIME_TEXT_SIZE];

    if (target->has.time)
        fprintf(out, "%s ", text_from_time(target->time_of_day_s, time));
    fprintf(out, "%s #%u%s", name ? name : "unknown message", message->request.number,
            message->request.priority ? " PRI" : "");
    print_identity(target, out);
    print_motion(target, out);
    print_demands(message, out);
    print_result(&message->result, out);
    for (size_t i = 0; i < target->warning_count; i++)
        fprintf(out, ", %s (%u)", warning_text(target->warnings[i]), target->warnings[i]);
    fputc('\n', out);

    if (target->has.advisory)
        print_register(0x30, target->advisory, out);
    for (size_t i = 0; i < target->register_count; i++)
        print_register(target->registers[i].bds, target->registers[i].data, out);
}
