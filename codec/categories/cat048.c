/* The table of CAT048. All its items but the source are in target_items.c. */
#include "codec/categories/cat048.h"

#include "codec/categories/table_macros.h"
#include "codec/categories/target_items.h"

#define MESSAGE struct cat048_report

/* clang-format off */

static const struct asterix_item i010 = {FIXED("010", 2, has.source, SAC_SIC(source)),
    .always_sent = true};

static const struct asterix_uap uap = UAP(
    &i010,       &target_140, &target_020, &target_040, &target_070, &target_090, &target_130,
    &target_220, &target_240, &target_250, &target_161, &target_042, &target_200, &target_170,
    &target_210, &target_030, &target_080, &target_100, &target_110, &target_120, &target_230,
    &target_260, &target_055, &target_050, &target_065, &target_060, &asterix_sp, &asterix_re);

const struct asterix_category cat048 = {
    .number = 48,
    .uap = &uap,
    .mandatory = ITEMS(&i010, &target_020), /* a radar that has lost its clock omits 140 */
    .message_size = sizeof(MESSAGE),
    .target_report_offset = offsetof(MESSAGE, target),
};

TYPED_FUNCTIONS(cat048, report)
