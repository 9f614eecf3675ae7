# The codec's fuzzer also starts from each block's JSON line.
FUZZ_SEEDS_codec = $(FUZZ_BLOCKS) $(BUILD)/seeds/lines

$(BUILD)/seeds/lines: $(BUILD)/seeds/blocks $(BUILD)/modesctl
	@rm -rf $@ && mkdir -p $@
	@cat $</* | $(BUILD)/modesctl decode | split -l 1 - $@/
