ifdef TEST_SHIM
$(BUILD)/bin/sh-plot: $(BUILD)/obj/tests/support/font_leaks.o
endif
