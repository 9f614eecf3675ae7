/* The items that the tables of CAT048 and CAT007 share. They fill a struct target_report. */
#ifndef CODEC_CATEGORIES_TARGET_ITEMS_H
#define CODEC_CATEGORIES_TARGET_ITEMS_H

#include "codec/table.h"

extern const struct asterix_item target_020, target_030, target_040, target_042, target_050,
    target_055, target_060, target_065, target_070, target_080, target_085, target_090, target_100,
    target_110, target_120, target_130, target_140, target_161, target_170, target_200, target_210,
    target_220, target_230, target_240, target_250, target_260;

#endif
