#include "LC75823.h"

namespace {

const uint8_t ADDRESS = 0x41;

// After D156 come DR, SC, BU and a spare bit. With SC and BU at 0, the display is on.
const uint8_t DR_THIRD_BIAS = 157;

// The chip needs 100 ns between edges. An AVR's digitalWrite() is far slower than that, but an ESP32's or a
// Teensy's is not, so the driver makes its own pause.
void writeAndPause(uint8_t pin, uint8_t level) {
    digitalWrite(pin, level);
    delayMicroseconds(1);
}

} // namespace

LC75823::LC75823(uint8_t cePin, uint8_t clockPin, uint8_t dataPin) : ce(cePin), cl(clockPin), di(dataPin) {
}

void LC75823::begin() {
    pinMode(ce, OUTPUT);
    pinMode(cl, OUTPUT);
    pinMode(di, OUTPUT);
    clear();
    send(); // it has no reset, and shows noise until now
}

void LC75823::clear() {
    memset(bits, 0, sizeof bits);
    set(DR_THIRD_BIAS, true);
}

void LC75823::set(uint8_t displayBit, bool on) {
    uint8_t &target = bits[(displayBit - 1) / 8];
    auto mask = static_cast<uint8_t>(1 << (displayBit - 1) % 8);
    target = static_cast<uint8_t>(on ? target | mask : target & ~mask);
}

// CE is no chip select: the address goes while it is low, and the data while it is high.
void LC75823::send() {
    sendByte(ADDRESS);
    writeAndPause(ce, HIGH);
    for (uint8_t value : bits)
        sendByte(value);
    writeAndPause(ce, LOW);
}

void LC75823::sendByte(uint8_t value) {
    for (uint8_t i = 0; i < 8; i++) {
        writeAndPause(di, bitRead(value, i));
        writeAndPause(cl, HIGH);
        writeAndPause(cl, LOW);
    }
}
