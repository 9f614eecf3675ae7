# Each tests/**/test_*.c is one Check program; the other C files beside them are shared by all.
# ONLY=word runs just the tests whose path contains that word.

TEST_C := $(sort $(shell find tests -name '*.c' -not -path 'tests/fuzz/*' \
	-not -path 'tests/bench/*' -not -path 'tests/process/*'))
SUITE_SOURCES := $(foreach file,$(TEST_C),$(if $(filter test_%,$(notdir $(file))),$(file)))
SUPPORT_ARCHIVE := $(BUILD)/obj/libtestsupport.a
SUITES := $(patsubst %.c,$(BUILD)/%,$(call only,$(SUITE_SOURCES)))
PYTHON_TESTS := $(call only,$(sort $(wildcard tests/test_*.py tests/process/test_*.py)))

.PHONY: test check

test:
	@debian/install-missing $(TEST_PACKAGES)
	@$(MAKE) --no-print-directory -j$(JOBS) check

# The tests, without installing anything.
check: all $(SUITES)
	@MODESD_BUILD=$(abspath $(BUILD)) python3 -B tests/run.py $(SUITES) $(PYTHON_TESTS)

$(SUPPORT_ARCHIVE): $(call objects,$(filter-out $(SUITE_SOURCES),$(TEST_C)))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(SUPPORT_ARCHIVE) $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS) $(shell pkg-config --libs check)

# Check's macros pass a NULL after their format arguments.
$(BUILD)/obj/tests/%.o: WARNINGS += -Wno-format-extra-args
