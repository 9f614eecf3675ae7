# make coverage runs the tests, and fails if they reach under 95% of the lines of codec/ or of
# protocol/. It leaves a report for each in $(BUILD)/coverage/.

COVERAGE_BUILD := $(BUILD)/coverage

.PHONY: coverage

coverage:
	@debian/install-missing gcovr
	@mkdir -p $(COVERAGE_BUILD) && find $(COVERAGE_BUILD) -name '*.gcda' -delete
	@$(MAKE) --no-print-directory test BUILD=$(COVERAGE_BUILD) CFLAGS='-O0 -g --coverage'
	@for folder in codec protocol; do \
		echo "$$folder/"; \
		gcovr --root . --filter $$folder/ $(COVERAGE_BUILD)/obj --fail-under-line 95 \
			--print-summary --txt $(COVERAGE_BUILD)/$$folder.txt || exit; \
	done
