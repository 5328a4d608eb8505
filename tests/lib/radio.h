// Chips on a microcontroller for the tests: above all an LC75853 faceplate, with a bit-banged driver that has
// no delays, as many have.
#pragma once

#include "tests/support/suite.h"

#include <segsim.h>

enum { CE_PIN = 10, DI_PIN = 11, DO_PIN = 12, CL_PIN = 13 };
enum { RADIO_WRITE = 0x42, RADIO_READ = 0x43, POWER_KEY = 25 };

// What the real radio lit for "FM 1 CH 1 87.9". The list ends with 0.
#define TUNED_BITS                                                                                           \
    (const int[]) {                                                                                          \
        29, 31, 32, 33, 35, 36, 37, 39, 40, 42, 47, 48, 49, 51, 53, 55, 57, 86, 87, 95, 101, 102, 104, 0     \
    }

#define assert_ok(chip) ck_assert_msg(segsim_ok(chip), "%s", segsim_report(chip))

typedef struct {
    segsim_chip *chip;
    segsim_mcu *mcu;
} radio_t;

static inline segsim_chip *must_create(segsim_config config) {
    char error[300];
    segsim_chip *chip = segsim_create(&config, error, sizeof error);
    ck_assert_msg(chip != NULL, "%s", error);
    return chip;
}

static inline void wire_bus(segsim_mcu *mcu, segsim_chip *chip) {
    segsim_mcu_wire(mcu, CE_PIN, chip, SEGSIM_SCE);
    segsim_mcu_wire(mcu, CL_PIN, chip, SEGSIM_SCL);
    segsim_mcu_wire(mcu, DI_PIN, chip, SEGSIM_SDI);
}

static inline radio_t radio_around(segsim_chip *chip, segsim_time write_cost) {
    radio_t radio = {chip, segsim_mcu_create(write_cost, 0)};
    wire_bus(radio.mcu, chip);
    segsim_mcu_mode(radio.mcu, CE_PIN, SEGSIM_OUTPUT);
    segsim_mcu_mode(radio.mcu, CL_PIN, SEGSIM_OUTPUT);
    segsim_mcu_mode(radio.mcu, DI_PIN, SEGSIM_OUTPUT);
    return radio;
}

static inline radio_t radio_open(segsim_time write_cost) {
    radio_t radio =
        radio_around(must_create((segsim_config){.chip = "lc75853", .panel = "toyota-86120"}), write_cost);
    segsim_mcu_wire(radio.mcu, DO_PIN, radio.chip, SEGSIM_SDO);
    return radio;
}

static inline void radio_close(radio_t radio) {
    segsim_mcu_destroy(radio.mcu);
    segsim_destroy(radio.chip);
}

static inline void send_bits(segsim_mcu *mcu, uint64_t bits, int count) {
    for (int i = 0; i < count; i++) {
        segsim_mcu_write(mcu, CL_PIN, false);
        segsim_mcu_write(mcu, DI_PIN, bits >> i & 1);
        segsim_mcu_write(mcu, CL_PIN, true);
    }
}

// 42 display bits, control bits that are all 0, and the two direction bits.
static inline uint64_t radio_payload(const int *lit, int direction) {
    uint64_t payload = (uint64_t)(direction >> 1) << 54 | (uint64_t)(direction & 1) << 55;
    for (; *lit; lit++)
        if ((*lit - 1) / 42 == direction)
            payload |= UINT64_C(1) << (*lit - 1) % 42;
    return payload;
}

static inline void radio_show(segsim_mcu *mcu, const int *lit) {
    for (int direction = 0; direction < 3; direction++) {
        send_bits(mcu, RADIO_WRITE, 8);
        segsim_mcu_write(mcu, CE_PIN, true);
        send_bits(mcu, radio_payload(lit, direction), 56);
        segsim_mcu_write(mcu, CE_PIN, false);
    }
}

// Bit n-1 is KDn.
static inline uint32_t radio_read_keys(segsim_mcu *mcu) {
    send_bits(mcu, RADIO_READ, 8);
    segsim_mcu_write(mcu, CE_PIN, true);
    uint32_t keys = 0;
    for (int i = 0; i < 32; i++) {
        send_bits(mcu, 0, 1);
        keys |= (uint32_t)segsim_mcu_read(mcu, DO_PIN) << i;
    }
    segsim_mcu_write(mcu, CE_PIN, false);
    return keys;
}

static inline void light_d1_of_lc75823(segsim_mcu *mcu) {
    send_bits(mcu, 0x41, 8);
    segsim_mcu_write(mcu, CE_PIN, true);
    for (int word = 0; word < 4; word++)
        send_bits(mcu, word == 0, 40);
    segsim_mcu_write(mcu, CE_PIN, false);
}

// A microcontroller so fast that the bus timing is the master's alone. It waits out the BU97950's start-up.
static inline segsim_mcu *i2c_around(segsim_chip *chip, double hz) {
    segsim_mcu *mcu = segsim_mcu_create(SEGSIM_NS, 0);
    segsim_mcu_wire(mcu, 1, chip, SEGSIM_SCL);
    segsim_mcu_wire(mcu, 2, chip, SEGSIM_SDA);
    segsim_mcu_i2c_begin(mcu, 1, 2, hz);
    segsim_mcu_delay(mcu, 100 * SEGSIM_US);
    return mcu;
}
