# Any octets are a script, and the long ones reach furthest. The seeds are scripts that once failed.
FUZZ_SEEDS_station = tests/fuzz/station/seeds
FUZZ_OPTIONS_station = -max_len=1024 -len_control=0 -entropic=0

$(BUILD)/targets/station: $(call objects,$(wildcard tests/fuzz/station/*.c))
