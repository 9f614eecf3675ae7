FUZZ_SEEDS_recording := $(BUILD)/seeds/recordings
FUZZ_OPTIONS_recording := -max_len=4096

$(FUZZ_SEEDS_recording): tests/fuzz/recording_seeds.py tests/process/recording_forms.py
	@rm -rf $@
	@PYTHONPATH=tests/process python3 -B $< $@
