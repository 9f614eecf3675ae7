# Any octets are a script, and the long ones reach furthest.
FUZZ_OPTIONS_station = -max_len=1024 -len_control=0

$(BUILD)/targets/station: $(call objects,$(wildcard tests/fuzz/station/*.c))
