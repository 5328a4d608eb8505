// The BU97950's 2-wire bus and its commands. Display off is kept as BU, all pixels off as SC.
#include "tests/reference/model.h"

enum { LAST_ADDRESS = 0x22, REG1 = 0x23, REG2 = 0x24 };

// "Reset initialize condition". The RAM is left alone.
void model_i2c_reset(model_t *model) {
    if (!model->sheet->i2c)
        return;
    int *values = model->values;
    values[R_CT] = values[R_FC] = values[R_SC] = 0;
    values[R_FL] = values[R_BU] = 1;
    model->i2c.pointer = 0;
    model->i2c.power_mode = 2;
    model->i2c.all_on = false;
}

static void obey(model_t *model, int command) {
    model_i2c_t *bus = &model->i2c;
    int *values = model->values;
    if (command < 0x40) { // ADSET
        bus->pointer = command <= REG2 ? command : 0;
    } else if (command < 0x60) { // EVRSET
        values[R_CT] = command & 31;
    } else if (command < 0x70) { // DISCTL
        values[R_FC] = command >> 2 & 3;
        bus->power_mode = command & 3;
    } else if (command < 0x78 && command & 2) { // ICSET with a software reset
        model_i2c_reset(model);
        bus->was_reset = true;
    } else if (command < 0x78) { // ICSET
        values[R_FL] = command >> 2 & 1;
        values[R_BU] = !(command & 1);
    } else if (command < 0x7C) { // APCTL
        bus->all_on = command & 2;
        values[R_SC] = command & 1;
    }
}

static void store(model_t *model, int byte) {
    model_i2c_t *bus = &model->i2c;
    if (bus->pointer > LAST_ADDRESS)
        bus->pointer = 0;
    for (int com = 0; com < 8; com++)
        model->values[R_D + 8 * bus->pointer + com] = byte >> (7 - com) & 1;
    bus->pointer = bus->pointer == LAST_ADDRESS ? 0 : bus->pointer + 1;
}

static int read_register(model_t *model) {
    model_i2c_t *bus = &model->i2c;
    const int *values = model->values;
    if (bus->pointer == REG2)
        return values[R_FC] << 6 | bus->power_mode << 4 | values[R_FL] << 3 | !values[R_BU] << 2 |
               bus->all_on << 1 | values[R_SC];
    if (bus->pointer != REG1)
        return 0xFF;
    int value = bus->was_reset << 5 | values[R_CT];
    bus->was_reset = false;
    return value;
}

static void take_byte(model_t *model, int byte) {
    model_i2c_t *bus = &model->i2c;
    switch (bus->state) {
    case I2C_ADDRESS:
        bus->state = byte >> 1 != model->sheet->address ? I2C_DEAF : byte & 1 ? I2C_READ : I2C_COMMAND;
        if (bus->state == I2C_READ)
            bus->answer = read_register(model);
        break;
    case I2C_COMMAND:
        obey(model, byte & 0x7F);
        bus->state = byte & 0x80 ? I2C_COMMAND : I2C_DATA;
        break;
    case I2C_DATA: store(model, byte); break;
    default: bus->state = I2C_DEAF; // a read gives one byte
    }
    bus->acknowledge = bus->state != I2C_DEAF;
}

static void scl_rises(model_t *model, bool bit) {
    model_i2c_t *bus = &model->i2c;
    bus->byte = (bus->byte << 1 | bit) & 0xFF;
    bus->clocks = (bus->clocks + 1) % 9;
    if (bus->clocks == 8)
        take_byte(model, bus->byte);
}

static void scl_falls(model_i2c_t *bus) {
    if (bus->clocks == 8)
        bus->sda_low = bus->acknowledge;
    else
        bus->sda_low = bus->state == I2C_READ && !(bus->answer >> (7 - bus->clocks) & 1);
}

void model_i2c_input(model_t *model, unsigned before, unsigned after) {
    model_i2c_t *bus = &model->i2c;
    bool sda_before = before & LINE_SDA && !bus->sda_low, sda = after & LINE_SDA && !bus->sda_low;
    if (after & ~before & LINE_SCL) {
        scl_rises(model, sda);
    } else if (before & ~after & LINE_SCL) {
        scl_falls(bus);
    } else if (after & LINE_SCL && sda != sda_before) {
        bus->state = sda ? I2C_DEAF : I2C_ADDRESS; // STOP or START
        bus->clocks = 0;
    }
}
