# make test-scenarios [KIND=clean|lossy] [SEEDS=1-2000] runs drawn scenarios on all cores.
# With FOLDER=name it writes the scenario of one seed and kind there, for `modesctl simulate`.

SCENARIO_RUNNER := $(BUILD)/bench/drawn_scenarios
SCENARIO_SOURCES := $(filter-out tests/scenarios/test_%,$(wildcard tests/scenarios/*.c))

.PHONY: test-scenarios

test-scenarios:
	@debian/install-missing $(BUILD_PACKAGES)
	@$(MAKE) --no-print-directory -s -j$(JOBS) all $(SCENARIO_RUNNER)
	@$(SCENARIO_RUNNER) '$(or $(KIND),both)' '$(or $(SEEDS),1-2000)' $(if $(FOLDER),'$(FOLDER)')

$(SCENARIO_RUNNER): $(call objects,tests/bench/drawn_scenarios.c $(SCENARIO_SOURCES)) $(ARCHIVE)
	@mkdir -p $(@D)
	@$(LINK) -o $@ $^ $(LDLIBS)
