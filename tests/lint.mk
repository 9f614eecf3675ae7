# Formatters' checks and linters. clang-tidy leaves a stamp for each file that has passed.

CODE_FOLDERS := codec protocol daemon tests
C_FILES := $(sort $(shell find $(CODE_FOLDERS) -name '*.[ch]'))
TYPED_PYTHON := $(shell find codec protocol daemon tests/bench -name '*.py')
SHELL_SCRIPTS := .ci/run debian/install-missing
TIDY_STAMPS := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(call only,$(filter %.c,$(C_FILES))))

.PHONY: lint format ci-packages

lint: $(TIDY_STAMPS)
	@clang-format --dry-run --Werror $(call only,$(C_FILES)) </dev/null
	flake8
	$(if $(TYPED_PYTHON),mypy --strict --cache-dir $(BUILD)/mypy $(TYPED_PYTHON))
	shellcheck $(SHELL_SCRIPTS)

format:
	@clang-format -i $(call only,$(C_FILES))

ci-packages:
	@debian/install-missing $(CI_PACKAGES)

$(BUILD)/tidy/%.ok: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@mkdir -p $(@D)
	@echo "TIDY $<"
	@clang-tidy --quiet $< -- $(LANGUAGE) -Iprotocol >$@.log 2>&1 || { cat $@.log; exit 1; }
	@mv $@.log $@
