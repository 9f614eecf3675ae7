# make test-release runs this version beside the released one, which it builds from the history.

RELEASE_COMMIT := a732125
RELEASE_TREE := $(BUILD)/release/$(RELEASE_COMMIT)

.PHONY: test-release

test-release:
	@debian/install-missing $(RUN_PACKAGES) git
	@if [ -e .git ] && git cat-file -e '$(RELEASE_COMMIT)^{commit}' 2>/dev/null; then \
		$(MAKE) --no-print-directory -s -j$(JOBS) all $(RELEASE_TREE)/build/modesd && \
		MODESD_BUILD=$(abspath $(BUILD)) MODESD_RELEASE=$(abspath $(RELEASE_TREE)) \
			PYTHONPATH=tests/process python3 -B tests/run.py tests/release/test_release.py; \
	else \
		echo "skipped test-release: there is no git history here that holds release $(RELEASE_COMMIT)"; \
	fi

# It is built as it was released, whatever this build's folder and checks are.
$(RELEASE_TREE)/build/modesd:
	@mkdir -p $(RELEASE_TREE)
	@git archive --output=$(RELEASE_TREE).tar $(RELEASE_COMMIT)
	@tar -xf $(RELEASE_TREE).tar -C $(RELEASE_TREE)
	@rm $(RELEASE_TREE).tar
	@$(MAKE) --no-print-directory -C $(RELEASE_TREE) all BUILD=build WERROR= SANITIZE=
