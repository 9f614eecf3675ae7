# It starts from random scripts, and from those that once failed.
FUZZ_SEEDS_station = $(BUILD)/seeds/scripts tests/fuzz/station/failures
FUZZ_OPTIONS_station = -max_len=1024 -len_control=0 -entropic=0

$(BUILD)/targets/station: $(call objects,$(wildcard tests/fuzz/station/*.c))

$(BUILD)/seeds/scripts: tests/fuzz/station_seeds.py
	@rm -rf $@
	@python3 -B $< $@
