# make bench [ONLY=word] measures the figures of docs/performance.md. It needs an idle machine.

BENCH_PACKAGES = $(RUN_PACKAGES) tshark time util-linux
BENCH_TOOLS := $(patsubst tests/%.c,$(BUILD)/%,$(wildcard tests/bench/*.c))

.PHONY: bench bench-tools

bench:
	@debian/install-missing $(BENCH_PACKAGES)
	@$(MAKE) --no-print-directory -s -j$(JOBS) all bench-tools
	@MODESD_BUILD=$(abspath $(BUILD)) python3 -B tests/bench/bench.py $(ONLY)

bench-tools: $(BENCH_TOOLS)

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)
