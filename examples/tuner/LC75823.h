// An Arduino driver for Sanyo's LC75823, also sold as the PT6523 and the SC75823: 52 pins by 3 commons.
#pragma once

#include <Arduino.h>

class LC75823 {
  public:
    LC75823(uint8_t cePin, uint8_t clockPin, uint8_t dataPin);
    void begin();

    void clear();
    // By the datasheet's number, from 1 to 156. D1 is S1 at COM3, D3 is S1 at COM1, and D4 is S2 at COM3.
    void set(uint8_t displayBit, bool on);
    void send();

  private:
    void sendByte(uint8_t value);

    uint8_t ce, cl, di;
    uint8_t bits[20] = {}; // as they go on the wire, each byte LSB first
};
