// The BU97950's commands, its RAM and its registers.
#include "tests/support/rig_bus.h"

static rig_t rig;

static void open_rig(void) {
    rig_open(&rig, BU97950, (chip_config_t){.start = START_POWER_ON});
}

static void close_rig(void) {
    rig_close(&rig);
}

// What the glass shows on one segment pin, COM0 as the top bit.
static int shown(int address) {
    int byte = 0;
    for (int com = 1; com <= 8; com++)
        byte = byte << 1 | rig_across(&rig, com, address + 1).on;
    return byte;
}

static bool is_driving(void) {
    return rig_across(&rig, 1, 1).rms > 0;
}

START_TEST(the_start_sequence_lights_the_glass) {
    ck_assert_int_eq(rig_i2c(&rig, "P S 7C F2 E2 C0 00"), 5);
    for (int address = 0; address <= 0x22; address++)
        ck_assert_int_eq(rig_i2c(&rig, label("%X", 7 * address + 1).text), 1);
    ck_assert(!is_driving());
    ck_assert_int_eq(rig_i2c(&rig, "P S 7C F5 P"), 2);
    for (int address = 0; address <= 0x22; address++)
        ck_assert_int_eq(shown(address), 7 * address + 1);
    rig_wait(&rig, PS_PER_S);
    chip_finish(rig.chip);
    assert_broken(&rig, "");
    ck_assert_double_eq_tol(chip_frame_hz(rig.chip), 80, 1e-9);
}

// Each leaves 5AH at address 0 with the display on.
static const char *const habits[] = {
    "S 7C F6 E0 C0 00 5A P S 7C F5 P", // more after a software reset
    "P S 7C 00 5A P P S 7C F5 P",      // a STOP before each START
    "S 7C 00 5A S 7C F5 P",            // a repeated START in place of STOP
    "S D0 00 11 P S 7C F5 00 5A P",    // another device on the bus
};

START_TEST(the_habits_of_shipping_firmware_work) {
    rig_refresh(&rig);
    rig_i2c(&rig, habits[_i]);
    ck_assert_int_eq(shown(0), 0x5A);
    assert_broken(&rig, "");
}

START_TEST(a_master_may_hold_sda_through_the_acknowledge) {
    static const int bytes[] = {0x7C, 0xF5, 0x00, 0x5A};
    rig_start(&rig);
    for (size_t i = 0; i < COUNT_OF(bytes); i++) {
        rig_i2c_bits(&rig, bytes[i], 8);
        rig_i2c_bits(&rig, 0, 1);
    }
    rig_stop(&rig);
    ck_assert_int_eq(shown(0), 0x5A);
    assert_broken(&rig, "");
}

START_TEST(only_its_own_address_is_acknowledged) {
    for (int address = 0; address < 0x80; address++)
        ck_assert_int_eq(rig_i2c(&rig, label("S %X F5 P", address << 1).text), address == 0x3E ? 2 : 0);
}

START_TEST(the_address_wraps_after_22h) {
    rig_i2c(&rig, "S 7C F5 21 11 22 33 44 P");
    ck_assert_int_eq(shown(0x21) << 24 | shown(0x22) << 16 | shown(0) << 8 | shown(1), 0x11223344);
    assert_broken(&rig, "");
}

START_TEST(an_address_out_of_range_becomes_0) {
    rig_i2c(&rig, label("S 7C F5 %X 5A P", _i).text);
    ck_assert_int_eq(shown(0), 0x5A);
    assert_broken(&rig, "config.address");
}

START_TEST(data_is_never_taken_for_a_command) {
    rig_i2c(&rig, "S 7C F5 00 F2 P");
    ck_assert_int_eq(shown(0), 0xF2);
}

START_TEST(an_unknown_command_is_a_finding) {
    rig_i2c(&rig, "S 7C FC P");
    assert_broken(&rig, "config.command");
}

START_TEST(a_byte_cut_short_is_dropped) {
    rig_i2c(&rig, "S 7C F5 00 5A P");
    rig_i2c(&rig, _i % 2 ? "S 7C 00" : "S 7C");
    rig_i2c_bits(&rig, 0xF9, 6);
    rig_i2c(&rig, _i / 2 ? "S 7C F5 P" : "P");
    ck_assert_int_eq(shown(0), 0x5A);
    assert_broken(&rig, "transfer.cancelled");
}

START_TEST(all_pixels_off_beats_all_pixels_on_and_the_ram_is_kept) {
    static const int expected[] = {0x5A, 0x00, 0xFF, 0x00};
    rig_i2c(&rig, "S 7C F5 00 5A P");
    for (int bits = 3; bits >= 0; bits--) {
        rig_i2c(&rig, label("S 7C %X P", 0xF8 | bits).text);
        ck_assert_int_eq(shown(0), expected[bits]);
    }
}

START_TEST(display_off_waits_for_the_end_of_the_frame) {
    rig_i2c(&rig, "S 7C F5 P");
    ps_t frame = rig_await(&rig, "COM0", 0);
    rig_i2c(&rig, _i ? "S 7C F2 P" : "S 7C F4 P");
    rig_wait(&rig, frame + PS_PER_S / 80 - 1 - rig.input.time);
    ck_assert(is_driving());
    rig_wait(&rig, 1);
    ck_assert(!is_driving());
}

START_TEST(the_registers_read_back) {
    ck_assert_int_eq(rig_read_register(&rig, 0x23), 0x00);
    ck_assert_int_eq(rig_read_register(&rig, 0x24), 0x28);
    rig_i2c(&rig, "S 7C CA ED F1 FA P");
    ck_assert_int_eq(rig_read_register(&rig, 0x23), 0x0A);
    ck_assert_int_eq(rig_read_register(&rig, 0x24), 0xD6);
    assert_broken(&rig, "");
}

START_TEST(a_software_reset_restores_the_registers_but_not_the_ram) {
    rig_i2c(&rig, "S 7C CA ED F1 FA 00 11 22 P S 7C F7 P");
    ck_assert_int_eq(rig_read_register(&rig, 0x23), 0x20);
    ck_assert_int_eq(rig_read_register(&rig, 0x23), 0x00);
    ck_assert_int_eq(rig_read_register(&rig, 0x24), 0x28);
    rig_i2c(&rig, "S 7C 81 F2 75 33 P");
    ck_assert_int_eq(shown(0) << 8 | shown(1), 0x3322);
}

START_TEST(a_read_from_the_ram_is_a_finding) {
    rig_read_register(&rig, 0x05);
    assert_broken(&rig, "config.address");
}

// The table's column for VLCD = 5.5 V, in millivolts.
START_TEST(evr_gives_the_printed_v0) {
    static const int printed[] = {5500, 5323, 5156, 5000, 4853, 4714, 4583, 4459, 4342, 4231, 4125,
                                  4024, 3929, 3837, 3750, 3667, 3587, 3511, 3438, 3367, 3300, 3235,
                                  3173, 3113, 3056, 3000, 2946, 2895, 2845, 2797, 2750, 2705};
    rig_close(&rig);
    rig_open(&rig, BU97950, (chip_config_t){.vdd = 3.3, .vlcd = 5.5});
    for (int evr = 0; evr < 32; evr++) {
        rig_i2c(&rig, label("S 7C %X FA F5 P", 0xC0 | evr).text);
        rig_await(&rig, "COM0", 0);
        ck_assert_double_eq_tol(rig_volts(&rig, "SEG0") * 1000, printed[evr], 0.51);
    }
}

START_TEST(fr_gives_the_printed_frame_rates) {
    static const int printed[] = {80, 71, 64, 50};
    rig_i2c(&rig, label("S 7C %X F5 P", 0xE2 | _i << 2).text);
    ck_assert_double_eq_tol(chip_frame_hz(rig.chip), printed[_i], 1e-9);
}

START_TEST(traffic_must_wait_100_us_after_power_on) {
    rig_supply(&rig, 0);
    rig_wait(&rig, 10 * MS);
    rig_supply(&rig, 5);
    rig_wait(&rig, 100 * US - rig.pace.gap - _i * NS);
    rig_i2c(&rig, "S 7C F2 P");
    ck_assert_uint_eq(rig_finding(&rig, RULE_TOO_EARLY)->count, _i);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, open_rig, close_rig);
    tcase_add_test(tests, the_start_sequence_lights_the_glass);
    tcase_add_loop_test(tests, the_habits_of_shipping_firmware_work, 0, COUNT_OF(habits));
    tcase_add_test(tests, a_master_may_hold_sda_through_the_acknowledge);
    tcase_add_test(tests, only_its_own_address_is_acknowledged);
    tcase_add_test(tests, the_address_wraps_after_22h);
    tcase_add_loop_test(tests, an_address_out_of_range_becomes_0, 0x23, 0x27);
    tcase_add_test(tests, data_is_never_taken_for_a_command);
    tcase_add_test(tests, an_unknown_command_is_a_finding);
    tcase_add_loop_test(tests, a_byte_cut_short_is_dropped, 0, 4);
    tcase_add_test(tests, all_pixels_off_beats_all_pixels_on_and_the_ram_is_kept);
    tcase_add_loop_test(tests, display_off_waits_for_the_end_of_the_frame, 0, 2);
    tcase_add_test(tests, the_registers_read_back);
    tcase_add_test(tests, a_software_reset_restores_the_registers_but_not_the_ram);
    tcase_add_test(tests, a_read_from_the_ram_is_a_finding);
    tcase_add_test(tests, evr_gives_the_printed_v0);
    tcase_add_loop_test(tests, fr_gives_the_printed_frame_rates, 0, 4);
    tcase_add_loop_test(tests, traffic_must_wait_100_us_after_power_on, 0, 2);
}
