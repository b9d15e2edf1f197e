#include "base/base64.h"

#include "support/check.h"

#include <string.h>

TEST(decoding_goes_on_after_padding_and_from_any_size) {
    static const char text[] = "YQ==\n YmM=ZGVm Z2hp\r\nag";
    for (size_t first = 0; first <= 10; first++) {
        SCOPED_BUFFER(bytes);
        const char *at = text, *end = text + strlen(text);
        CHECK(base64_decode(bytes, first, &at, end) && bytes->size >= first);
        CHECK(base64_decode(bytes, 100, &at, end) && strcmp(bytes->data, "abcdefghij") == 0);
    }
}

TEST(other_characters_are_refused) {
    SCOPED_BUFFER(bytes);
    const char *text = "YQ<=";
    CHECK(!base64_decode(bytes, 100, &text, text + 4));
}
