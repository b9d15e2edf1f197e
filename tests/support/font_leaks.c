// Linked into the sanitized sh-plot. Fontconfig holds its patterns by offsets, not by pointers, so
// the leak checker takes them for lost.
const char *ignored_leaks(void) __asm__("__lsan_default_suppressions");
const char *leak_options(void) __asm__("__lsan_default_options");

const char *ignored_leaks(void) {
    return "leak:libfontconfig";
}

const char *leak_options(void) {
    return "print_suppressions=0";
}
