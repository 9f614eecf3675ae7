# make fuzz [FUZZ_SECONDS=n] [ONLY=word] runs each tests/fuzz/NAME.c with libFuzzer, ASan and UBSan.
#
# A target starts from the files in FUZZ_SEEDS_NAME, or else from the blocks of the test vectors;
# FUZZ_OPTIONS_NAME adds libFuzzer options. Set both in tests/fuzz/NAME.mk. What a run finds, and
# its log, stay in $(BUILD)/fuzz/runs/NAME/.

FUZZ_SECONDS ?= 10
FUZZ_SEED ?= 1
FUZZ_TARGETS := $(basename $(notdir $(call only,$(wildcard tests/fuzz/*.c))))
FUZZ_BLOCKS := $(BUILD)/seeds/blocks

.PHONY: fuzz fuzz-targets

fuzz:
	@$(MAKE) --no-print-directory -j$(JOBS) fuzz-targets CC=clang BUILD=$(BUILD)/fuzz SANITIZE=1 \
		CFLAGS='-O1 -g -fsanitize=fuzzer-no-link'

fuzz-targets: $(FUZZ_TARGETS:%=fuzz-run-%)

$(BUILD)/targets/%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/obj/libtestsupport.a $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -fsanitize=fuzzer -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LDLIBS) \
		$(shell pkg-config --libs check)

$(FUZZ_BLOCKS): tests/codec/vectors.jsonl tests/fuzz/seeds.py
	@rm -rf $@
	@python3 -B tests/fuzz/seeds.py $< $@

.SECONDEXPANSION:
fuzz-run-%: $(BUILD)/targets/% $$(or $$(FUZZ_SEEDS_$$*),$(FUZZ_BLOCKS))
	@rm -rf $(BUILD)/runs/$* && mkdir -p $(BUILD)/runs/$*/corpus
	@cp -r --backup=numbered $(filter-out $<,$^) $(BUILD)/runs/$*/corpus/
	@$< -seed=$(FUZZ_SEED) -max_total_time=$(FUZZ_SECONDS) -timeout=60 $(FUZZ_OPTIONS_$*) \
		-artifact_prefix=$(BUILD)/runs/$*/ $(BUILD)/runs/$*/corpus >$(BUILD)/runs/$*/log 2>&1 \
		|| { tail -n 60 $(BUILD)/runs/$*/log; echo "FAIL fuzz $*"; exit 1; }
	@echo "ok   fuzz $*: $$(tail -n 1 $(BUILD)/runs/$*/log)"
