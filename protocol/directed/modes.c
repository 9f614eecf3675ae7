/* A request names its modes, or a pattern in the MIP table, or leaves them to the sensor. */
#include "protocol/directed/modes.h"

#include "protocol/directed/settings.h"

/* The patterns that draw each kind of reply. */
enum {
    ASKS_MODE_1 = CAT007_MODE_M1 | CAT007_MODE_SM1 | CAT007_MODE_SM51,
    ASKS_MODE_2 = CAT007_MODE_M2 | CAT007_MODE_SM2 | CAT007_MODE_SM52,
    ASKS_MODE_3A = CAT007_MODE_M3A | CAT007_MODE_M3S | CAT007_MODE_M3O | CAT007_MODE_SM3A |
                   CAT007_MODE_CM3A | CAT007_MODE_SM53,
    ASKS_MODE_C = CAT007_MODE_MC | CAT007_MODE_MCS | CAT007_MODE_MCO | CAT007_MODE_SMC |
                  CAT007_MODE_CMC | CAT007_MODE_SM5C,
    ASKS_MODE_4 = CAT007_MODE_M4 | CAT007_MODE_SM1 | CAT007_MODE_SM2 | CAT007_MODE_SM3A |
                  CAT007_MODE_SMC | CAT007_MODE_M4S | CAT007_MODE_SM54,
    ASKS_MODE_5 = CAT007_MODE_M5 | CAT007_MODE_SM51 | CAT007_MODE_SM52 | CAT007_MODE_SM53 |
                  CAT007_MODE_SM5C | CAT007_MODE_SM54 | CAT007_MODE_SM5S | CAT007_MODE_M5S,
    SENDS_UF11 = CAT007_MODE_MS | CAT007_MODE_CM3A | CAT007_MODE_CMC | CAT007_MODE_SM5S,
    ASKS_ALL_CALL = SENDS_UF11 | CAT007_MODE_M3S | CAT007_MODE_MCS,
};

enum {
    SPARE_MODE_BIT = 1 << 22,
    LEAST_REPLY_PROBABILITY = 4, /* one in 16 */
    MODE_4_SENSOR_CODE = 2,
};

bool modes_in_common(uint32_t a, uint32_t b)
{
    static const uint32_t kinds[] = {ASKS_MODE_1, ASKS_MODE_2, ASKS_MODE_3A, ASKS_MODE_C,
                                     ASKS_MODE_4, ASKS_MODE_5, ASKS_ALL_CALL};

    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if ((a & kinds[i]) && (b & kinds[i]))
            return true;
    }
    return (a & b) || a == b; /* a listening sensor need not name its usual modes */
}

static const struct directed_mip *find_mip(const struct directed_settings *settings, uint8_t number)
{
    for (size_t i = 0; i < settings->mip_count; i++) {
        if (settings->mips[i].number == number)
            return &settings->mips[i];
    }
    return NULL;
}

static bool is_mode_5_format(unsigned format)
{
    return format <= 9 || (format >= 16 && format <= 23);
}

/* A parameter counts only with the modes that it belongs to. */
static const char *adopt(const struct directed_mip *mip, const struct sensor_capabilities *can,
                         struct sensor_interrogation *interrogation)
{
    if (mip->modes & ~can->modes)
        return "the sensor lacks a mode of I007/415";
    interrogation->modes = mip->modes;
    interrogation->lockout_override = mip->lockout_override;
    interrogation->reply_probability = mip->modes & SENDS_UF11 ? mip->reply_probability : 0;
    interrogation->mode_4_code = mip->modes & ASKS_MODE_4 ? mip->mode_4_code : MODE_4_SENSOR_CODE;
    interrogation->mode_5_format = mip->modes & ASKS_MODE_5 ? mip->mode_5_format : 0;

    if (interrogation->reply_probability > LEAST_REPLY_PROBABILITY)
        return "MS PROB is not defined";
    if (interrogation->mode_4_code > MODE_4_SENSOR_CODE)
        return "M4CS is not defined";
    return is_mode_5_format(interrogation->mode_5_format) ? NULL : "M5 FORMAT is not defined";
}

const char *modes_choose(const struct core *core, const struct cat007_message *message,
                         struct sensor_interrogation *interrogation)
{
    const struct sensor_capabilities *can = &core->sensor.can;
    const struct cat007_modes *asked = &message->modes;

    if (!message->has.modes) {
        interrogation->modes = can->usual_modes;
        interrogation->mode_4_code = MODE_4_SENSOR_CODE;
        return NULL;
    }
    if (asked->has.pattern == asked->has.mip_number)
        return "I007/415 must have exactly one subfield";
    if (asked->has.mip_number) {
        const struct directed_mip *mip = find_mip(core->settings->directed, asked->mip_number);
        return mip ? adopt(mip, can, interrogation) : "the MIP table has no such number";
    }

    const struct directed_mip pattern = {
        .modes = asked->pattern & ~(uint32_t)SPARE_MODE_BIT,
        .lockout_override = asked->lockout_override,
        .reply_probability = asked->reply_probability,
        .mode_4_code = asked->mode_4_code,
        .mode_5_format = asked->mode_5_format,
    };
    if (!pattern.modes && !message->has.bds_codes)
        return "I007/415 names no mode";
    return adopt(&pattern, can, interrogation);
}
