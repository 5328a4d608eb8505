#include "sim/support/units.h"
#include "tests/support/suite.h"

static const struct {
    const char *text;
    ps_t time;
} times[] = {
    {"1.5s", 1500000000000}, {"-20 us", -20000000},     {"0", 0},
    {"120NS", 120000},       {"24h", 86400 * PS_PER_S}, {"3\xC2\xB5s", 3000000},
    {"1e-3s", 1000000000},   {"0.0015ns", 2},           {"86399.999999999999s", 86400 * PS_PER_S - 1},
};

START_TEST(times_convert_exactly) {
    failure_t failure;
    ps_t time = 1;
    ck_assert(parse_time(times[_i].text, &time, &failure));
    ck_assert_int_eq(time, times[_i].time);
}

static const char *const not_times[] = {"", "5", "s", "1.2.3s", "1,5ms", "nan s", "1e99s", "5 parsecs"};

START_TEST(a_bad_time_is_quoted_back) {
    failure_t failure;
    ps_t time = 0;
    ck_assert(!parse_time(not_times[_i], &time, &failure));
    assert_contains(failure.message, not_times[_i]);
}

START_TEST(whole_numbers_come_in_a_datasheets_spellings) {
    failure_t failure;
    static const char *const spellings[] = {"69", "0x45", "45H", "0b1000101", " 069 "};
    int64_t value = 0;
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        ck_assert(parse_integer(spellings[i], &value, &failure));
        ck_assert_int_eq(value, 69);
    }
    ck_assert(!parse_integer("4F", &value, &failure));
    ck_assert(!parse_integer("99999999999999999999", &value, &failure));
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, times_convert_exactly, 0, COUNT_OF(times));
    tcase_add_loop_test(tests, a_bad_time_is_quoted_back, 0, COUNT_OF(not_times));
    tcase_add_test(tests, whole_numbers_come_in_a_datasheets_spellings);
}
