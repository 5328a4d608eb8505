#include "models/i2c/bus.h"

enum { BYTE_CLOCKS = 8, ACKNOWLEDGE_CLOCK = 9 };

void i2c_start(i2c_bus_t *bus) {
    bus->last_rise = bus->last_fall = bus->last_data = bus->last_stop = bus->cancelled_at = PS_LONG_AGO;
    bus->other_address = -1;
}

static void time_interval(i2c_bus_t *bus, chip_t *chip, rule_t rule, ps_t from) {
    if (bus->phase == I2C_OURS) {
        chip_time(chip, rule, from, chip->now);
    } else if (bus->phase == I2C_ADDRESS && chip->now - from < chip->timing.watch[rule] &&
               bus->held_count < I2C_HELD_INTERVALS) {
        bus->held[bus->held_count].rule = rule;
        bus->held[bus->held_count].from = from;
        bus->held[bus->held_count++].to = chip->now;
    }
}

// Drivers often begin with the wrong form of the address: shifted twice, or not at all.
static bool is_own_address_shifted(const chip_t *chip, int address) {
    return address == (chip->part->address << 1 & 0x7F) || address == chip->part->address >> 1;
}

static void note_other_device(i2c_bus_t *bus, const chip_t *chip) {
    int address = bus->transfer.address;
    if (bus->other_address < 0 || (address != bus->other_address && chip->part->address >= 0 &&
                                   is_own_address_shifted(chip, address))) {
        bus->other_address = address;
        bus->other_time = bus->transfer.open;
        bus->other_count = 0;
    }
    bus->other_count += address == bus->other_address;
}

static void take_address(i2c_bus_t *bus, chip_t *chip, const i2c_device_t *device) {
    transfer_t *transfer = &bus->transfer;
    transfer->address = bus->incoming >> 1;
    transfer->read = bus->incoming & 1;
    bus->phase = I2C_OTHERS;
    if (transfer->address != chip->part->address) {
        note_other_device(bus, chip);
        return;
    }
    chip_check_supply(chip, transfer->open);
    transfer->verdict = chip->powered ? VERDICT_ACCEPTED : VERDICT_REJECTED;
    transfer->reason = chip->powered ? RULE_NONE : RULE_SUPPLY;
    if (!chip->powered)
        return;
    bus->phase = I2C_OURS;
    for (int i = 0; i < bus->held_count; i++)
        chip_time(chip, bus->held[i].rule, bus->held[i].from, bus->held[i].to);
    device->begin(chip, transfer);
}

static void take_byte(i2c_bus_t *bus, chip_t *chip, const i2c_device_t *device) {
    transfer_t *transfer = &bus->transfer;
    if (transfer->bits < TRANSFER_BITS)
        transfer->data[transfer->bits / 8] = bus->incoming;
    transfer->bits += transfer->bits < INT32_MAX ? 8 : 0;
    if (bus->phase == I2C_OURS && !transfer->read)
        device->write(chip, bus->incoming);
}

static void clock_rise(i2c_bus_t *bus, chip_t *chip, const i2c_device_t *device, bool data) {
    time_interval(bus, chip, RULE_TSLW, bus->last_fall);
    time_interval(bus, chip, RULE_TSCYC, bus->last_rise);
    time_interval(bus, chip, RULE_TSDS, bus->last_data);
    bus->last_rise = chip->now;
    if (bus->phase == I2C_IDLE)
        return;
    if (++bus->clocks == ACKNOWLEDGE_CLOCK) {
        bus->sending = bus->phase == I2C_OURS && bus->transfer.read && !data &&
                       (bus->sending || bus->transfer.bits == 0);
        return;
    }
    bus->incoming = (uint8_t)(bus->incoming << 1 | data);
    if (bus->clocks == BYTE_CLOCKS)
        (bus->phase == I2C_ADDRESS ? take_address : take_byte)(bus, chip, device);
}

// With a limit of 0, tSDH is missed when SDA moves just before SCL falls, and the chip takes that for a START
// or a STOP. One in the middle of a byte that is held for less than any START must be was meant as data.
static void time_early_data(const i2c_bus_t *bus, chip_t *chip) {
    if (bus->cancelled_at > bus->last_fall && chip->now - bus->cancelled_at < chip->part->limit[RULE_THD_STA])
        chip_time(chip, RULE_TSDH, chip->now, bus->cancelled_at);
}

// The device changes SDA only here.
static void clock_fall(i2c_bus_t *bus, chip_t *chip, const i2c_device_t *device) {
    time_early_data(bus, chip);
    if (bus->phase == I2C_ADDRESS && bus->clocks == 0)
        time_interval(bus, chip, RULE_THD_STA, bus->transfer.open);
    time_interval(bus, chip, RULE_TSHW, bus->last_rise);
    bus->last_fall = chip->now;
    if (bus->clocks == ACKNOWLEDGE_CLOCK) {
        bus->clocks = 0;
        if (bus->sending)
            bus->outgoing = device->read(chip, bus->transfer.bits / 8);
    }
    bool low = bus->clocks == BYTE_CLOCKS ? !bus->transfer.read || bus->transfer.bits == 0
                                          : bus->sending && !(bus->outgoing << bus->clocks & 0x80);
    chip->pulls_low = bus->phase == I2C_OURS && low ? LINE_SDA : 0;
}

static void end_transfer(i2c_bus_t *bus, chip_t *chip, bool cut) {
    transfer_t *transfer = &bus->transfer;
    // The rising edge that sets up a STOP or a repeated START is no bit.
    uint32_t stray_bits = bus->clocks > 1 && bus->clocks < BYTE_CLOCKS ? (uint32_t)bus->clocks - 1 : 0;
    bool is_transfer = bus->phase == I2C_ADDRESS ? stray_bits > 0 : bus->phase != I2C_IDLE;
    transfer->end = chip->now;
    if (cut) {
        transfer->verdict = VERDICT_CUT;
    } else if (bus->phase == I2C_OURS && stray_bits > 0) {
        bus->cancelled_at = chip->now;
        chip_report(chip,
                    (breach_t){.rule = RULE_CANCELLED,
                               .from = transfer->open,
                               .to = chip->now,
                               .has_measure = true,
                               .measured = stray_bits,
                               .limit = BYTE_CLOCKS},
                    "a START or STOP came %u bits into a byte, so that byte is dropped\n"
                    "change SDA only while SCL is low, and give each byte nine clocks",
                    (unsigned)stray_bits);
    }
    if (is_transfer)
        chip_end_transfer(chip, transfer);
    bus->phase = I2C_IDLE;
    bus->sending = false;
}

// Data bits before the first START or STOP. The clocks that some drivers send to free the bus carry none.
static void note_cut_start(i2c_bus_t *bus, chip_t *chip) {
    if (bus->framed || bus->data_edges < 4 || bus->clock_edges < 2 * bus->data_edges || chip->power_on_seen)
        return;
    transfer_t cut = {.start = chip->powered_since,
                      .open = chip->powered_since,
                      .end = chip->now,
                      .verdict = VERDICT_CUT,
                      .reason = RULE_NONE,
                      .address = -1,
                      .layout = -1};
    chip_end_transfer(chip, &cut);
    if (chip_found_running(chip)) {
        chip->part->model->reset(chip);
        chip->part->model->settle(chip);
    }
}

static void start_condition(i2c_bus_t *bus, chip_t *chip) {
    bool repeated = bus->phase != I2C_IDLE;
    end_transfer(bus, chip, false);
    bus->phase = I2C_ADDRESS;
    bus->clocks = bus->held_count = 0;
    bus->transfer = (transfer_t){.start = chip->now,
                                 .open = chip->now,
                                 .verdict = VERDICT_FOREIGN,
                                 .reason = RULE_NONE,
                                 .address = -1,
                                 .layout = -1};
    time_interval(bus, chip, repeated ? RULE_TSU_STA : RULE_TBUF, repeated ? bus->last_rise : bus->last_stop);
    bus->last_rise = bus->last_data = PS_LONG_AGO;
}

static void data_edge(i2c_bus_t *bus, chip_t *chip, bool clock_high, bool rising) {
    bus->data_edges++;
    if (!clock_high) {
        time_interval(bus, chip, RULE_TSDH, bus->last_fall);
        bus->last_data = chip->now;
        return;
    }
    note_cut_start(bus, chip);
    bus->framed = true;
    if (!rising) {
        start_condition(bus, chip);
        return;
    }
    time_interval(bus, chip, RULE_TSU_STO, bus->last_rise);
    end_transfer(bus, chip, false);
    bus->last_stop = chip->now;
}

void i2c_edges(i2c_bus_t *bus, chip_t *chip, const i2c_device_t *device, unsigned before) {
    unsigned lines = chip->input.lines;
    unsigned changed = before ^ lines;
    bus->clock_edges += (changed & LINE_SCL) != 0;
    // Within one sample SDA moves while SCL is low, except that on a free bus it can only be a START.
    bool starts = bus->phase == I2C_IDLE && bus->framed && changed & before & LINE_SDA && before & LINE_SCL;
    bool falls = changed & before & LINE_SCL;
    if (falls && !starts)
        clock_fall(bus, chip, device);
    if (changed & ~chip->pulls_low & LINE_SDA) // the wire is low while either side pulls it
        data_edge(bus, chip, starts || before & lines & LINE_SCL, lines & LINE_SDA);
    if (falls && starts)
        clock_fall(bus, chip, device);
    if (changed & lines & LINE_SCL)
        clock_rise(bus, chip, device, chip_lines(chip) & LINE_SDA);
}

void i2c_drop_out(i2c_bus_t *bus, chip_t *chip) {
    if (bus->phase == I2C_OURS)
        bus->phase = I2C_OTHERS;
    bus->sending = false;
    chip->pulls_low = 0;
}

static const char *likely_mend(const i2c_bus_t *bus, const chip_t *chip) {
    if (bus->data_edges > bus->clock_edges + BYTE_CLOCKS)
        return "SDA toggles like a clock and SCL like data: the two are swapped, in the wiring or in --map";
    if (bus->other_address == (chip->part->address << 1 & 0x7F))
        return "that is the address byte, shifted once more: give your I2C driver the 7-bit address";
    if (bus->other_address == chip->part->address >> 1)
        return "the address was not shifted: your I2C driver wants the address byte, which is twice the "
               "address";
    return "check --chip, the address in the firmware, and the wiring of SCL and SDA";
}

void i2c_finish(i2c_bus_t *bus, chip_t *chip) {
    bool reached =
        bus->phase == I2C_OURS || chip->transfers[VERDICT_ACCEPTED] + chip->transfers[VERDICT_REJECTED] > 0;
    end_transfer(bus, chip, true);
    if (reached || chip->part->address < 0)
        return;
    bool other = bus->other_address >= 0;
    ps_t time = other ? bus->other_time : chip->now;
    chip_report(
        chip,
        (breach_t){
            .rule = RULE_ADDRESS, .from = time, .to = time, .repeats = other ? bus->other_count - 1 : 0},
        "nothing was sent to %02XH%s\n%s", (unsigned)chip->part->address,
        other ? label(", but %02XH was", (unsigned)bus->other_address).text : "", likely_mend(bus, chip));
}
