// The microcontroller's SPI and I2C masters. Each is a few settings that the caller keeps, so there can be
// any number of them. Every call spends the cost of a write, as the access to a register does, and its bus
// time.
#pragma once

#include "sim/mcu/mcu.h"

typedef struct {
    int sck, mosi, miso; // MOSI and MISO may be MCU_NO_PIN
    double hz;
    int mode; // 0 to 3: CPOL is bit 1 and CPHA bit 0
    bool lsb_first;
} spi_t;

// Makes SCK and MOSI outputs and puts SCK at its idle level. Call it again after a change of mode.
bool spi_begin(mcu_t *mcu, const spi_t *spi);

// Sends the low `bits` (1 to 32) of `word`, and returns those that came in.
uint32_t spi_transfer(mcu_t *mcu, const spi_t *spi, uint32_t word, int bits);

typedef struct {
    int scl, sda;
    double hz;
} i2c_t;

// Makes both pins open-drain and lets go of them.
bool i2c_begin(mcu_t *mcu, const i2c_t *i2c);

typedef enum { I2C_DONE, I2C_ADDRESS_REFUSED, I2C_DATA_REFUSED } i2c_result_t;

// A START, the 7-bit address and the bytes. Without `stop`, the next one begins with a repeated START. A
// refusal ends it with a STOP in any case.
i2c_result_t i2c_send(mcu_t *mcu, const i2c_t *i2c, int address, const uint8_t *bytes, size_t count,
                      bool stop);
i2c_result_t i2c_receive(mcu_t *mcu, const i2c_t *i2c, int address, uint8_t *bytes, size_t count, bool stop);
