#include "models/i2c/bu97950_commands.h"

const bu97950_registers_t bu97950_reset_values = {{[R_SR] = 2, [R_INV] = 1}};

// Bit 7 says what follows; the command is the number of ones after it.
bu97950_command_t bu97950_command_of(uint8_t byte) {
    bu97950_command_t command = ADSET;
    while (command < NO_COMMAND && byte & 0x40 >> command)
        command++;
    return command;
}

static unsigned set(bu97950_registers_t *registers, bu97950_register_t which, unsigned value) {
    registers->value[which] = (uint8_t)value;
    return 1U << which;
}

unsigned bu97950_execute(bu97950_registers_t *registers, uint8_t byte) {
    switch (bu97950_command_of(byte)) {
    case ADSET: return set(registers, R_ADDRESS, (byte & 0x3F) <= REG2 ? byte & 0x3FU : 0);
    case EVRSET: return set(registers, R_EVR, byte & 0x1FU);
    case DISCTL: return set(registers, R_FR, byte >> 2 & 3U) | set(registers, R_SR, byte & 3U);
    case APCTL: return set(registers, R_APON, byte >> 1 & 1U) | set(registers, R_APOFF, byte & 1U);
    case ICSET:
        if (!(byte & ICSET_RESET))
            return set(registers, R_INV, byte >> 2 & 1U) | set(registers, R_DISP, byte & 1U);
        // The start sequence marks the other two bits of a reset as don't-care.
        *registers = bu97950_reset_values;
        set(registers, R_RESET, 1);
        return (1U << REGISTER_COUNT) - 1;
    default: return 0;
    }
}

int bu97950_next_ram_address(bu97950_registers_t *registers) {
    int address = registers->value[R_ADDRESS] < RAM_BYTES ? registers->value[R_ADDRESS] : 0;
    registers->value[R_ADDRESS] = (uint8_t)((address + 1) % RAM_BYTES);
    return address;
}

int bu97950_frame_hz(unsigned fr) {
    static const int hertz[] = {80, 71, 64, 50};
    return hertz[fr & 3];
}

label_t bu97950_meaning(bu97950_register_t which, unsigned value) {
    static const char *const power_modes[] = {"power save 1", "power save 2", "normal power", "high power"};
    switch (which) {
    case R_ADDRESS: return value < RAM_BYTES ? label("RAM %02XH", value) : label("REG%u", value - REG1 + 1);
    case R_EVR: return label("V0 is %.3f of VLCD", 30.0 / (30 + value));
    case R_FR: return label("%d Hz frame", bu97950_frame_hz(value));
    case R_SR: return label("%s", power_modes[value & 3]);
    case R_INV: return label("%s inversion", value ? "frame" : "line");
    case R_DISP: return label("display %s", value ? "on" : "off");
    case R_APON: return label("%s", value ? "all pixels on" : "not all on");
    case R_APOFF: return label("%s", value ? "all pixels off" : "not all off");
    default: return label("%s", value ? "software reset" : "no software reset");
    }
}

// Each byte takes nine clocks, and the address byte comes first.
static transfer_field_t field_at(field_kind_t kind, size_t first_byte, size_t bytes) {
    return (transfer_field_t){
        .kind = kind, .first_clock = (uint32_t)(9 * (first_byte + 1)), .clocks = (uint32_t)(9 * bytes - 1)};
}

static void list_command(bu97950_registers_t *registers, const transfer_t *transfer, size_t at,
                         field_visitor_t *visit, void *context) {
    static const char *const names[] = {"ADSET", "EVRSET", "DISCTL", "ICSET", "APCTL", "undefined"};
    uint8_t byte = transfer->data[at];
    bu97950_command_t command = bu97950_command_of(byte);
    unsigned changed = bu97950_execute(registers, byte);
    if (changed >> R_RESET & 1)
        changed = 1U << R_RESET;
    label_t words = {""};
    for (bu97950_register_t which = 0; which < REGISTER_COUNT; which++)
        if (changed >> which & 1)
            text_list(words.text, sizeof words.text, bu97950_meaning(which, registers->value[which]).text);
    transfer_field_t field = field_at(FIELD_REGISTER, at, 1);
    field.name = names[command];
    field.value = byte & 0x3FU >> command;
    field.text = words.text;
    visit(context, &field);
}

static void list_data(bu97950_registers_t *registers, const transfer_t *transfer, size_t at,
                      field_visitor_t *visit, void *context) {
    size_t count = transfer_byte_count(transfer) - at;
    transfer_field_t field = field_at(FIELD_DISPLAY, at, count);
    char bytes[3 * TRANSFER_BYTES + 1] = "";
    int first = bu97950_next_ram_address(registers);
    for (size_t i = 0; i < count; i++) {
        text_append(bytes, sizeof bytes, "%s%02X", i ? " " : "", transfer->data[at + i]);
        field.value += (uint32_t)__builtin_popcount(transfer->data[at + i]);
    }
    label_t name =
        label("RAM %02XH..%02XH", (unsigned)first, (unsigned)(((size_t)first + count - 1) % RAM_BYTES));
    field.name = name.text;
    field.text = bytes;
    visit(context, &field);
}

void bu97950_fields(const part_t *part, const transfer_t *transfer, field_visitor_t *visit, void *context) {
    (void)part;
    size_t count = transfer_byte_count(transfer);
    bu97950_registers_t registers = {{[R_ADDRESS] = (uint8_t)transfer->pointer}};
    if (transfer->read && count > 0) {
        label_t name = bu97950_meaning(R_ADDRESS, (unsigned)transfer->pointer);
        transfer_field_t field = field_at(FIELD_REGISTER, 0, 1);
        field.name = name.text;
        field.value = transfer->data[0];
        field.text = "";
        visit(context, &field);
        return;
    }
    size_t at = 0;
    for (; at < count && (at == 0 || transfer->data[at - 1] & MORE_COMMANDS); at++)
        list_command(&registers, transfer, at, visit, context);
    if (at < count)
        list_data(&registers, transfer, at, visit, context);
}
