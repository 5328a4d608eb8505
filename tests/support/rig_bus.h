// The rig's bus master, for both buses. It keeps to rig->pace.
#pragma once

#include "tests/support/rig.h"

// Moves SCL to the level at which it is to rest.
void rig_idle(rig_t *rig, bool high);

// Clocks bits out, leaving SCE as it is.
void rig_shift(rig_t *rig, const payload_t *bits);
payload_t rig_address_bits(int address);

// One CCB transfer. It ends at the fall of SCE, or at that of SCL if this is later.
void rig_transfer(rig_t *rig, int address, const payload_t *payload);

// rig->values in one layout.
payload_t rig_payload(const rig_t *rig, int layout);
void rig_send(rig_t *rig, int layout);

// Sends all of rig->values to any of the chips. What turns the display on comes last, and on CCB this returns
// at the moment when it does.
void rig_refresh(rig_t *rig);

// What SDO showed at each rise of SCL, the first in bit 0.
uint64_t rig_read_keys(rig_t *rig, int clocks);

void rig_start(rig_t *rig); // also a repeated START
void rig_stop(rig_t *rig);

// Clocks out the top `count` bits of a byte, and gives what was on the wire.
int rig_i2c_bits(rig_t *rig, int byte, int count);

// Plays I2C traffic such as "S 7C F6 P": START, bytes, STOP. Gives the number of bytes acknowledged.
int rig_i2c(rig_t *rig, const char *traffic);

// Reads the BU97950's register at 23H or 24H.
int rig_read_register(rig_t *rig, int address);
