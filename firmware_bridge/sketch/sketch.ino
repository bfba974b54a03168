// sunlog's bridge, for an Arduino Uno. It counts sunshine all the time, and answers each request
// ("?", a tag, a line end) with one checksummed line. The wiring is chosen in settings.h.
#include <Arduino.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <util/crc16.h>

#include "settings.h"
#include "sensors.h"
#include "totals.h"

const uint8_t TICK_MS = 20;
const uint8_t LONGEST_TAG = 8;

uint32_t counted_to_ms;
Pulses sun_pulses, rain_pulses;

// Sends bytes, and keeps their CRC.
class Frame : public Print {
 public:
  size_t write(uint8_t byte) override {
    crc = _crc_xmodem_update(crc, byte);
    return Serial.write(byte);
  }

  void key(const __FlashStringHelper *name) {
    print(',');
    print(name);
    print('=');
  }

  // A float holds seven digits, too few for a total.
  void decimal(uint32_t whole, uint16_t thousandths) {
    print(whole);
    print('.');
    for (uint16_t place = 100; place; place /= 10) print(thousandths / place % 10);
  }

  uint16_t crc = 0xFFFF;
};

void print_hex(Print &to, uint32_t value, uint8_t digits) {
  while (digits--) to.print(value >> 4 * digits & 0xF, HEX);
}

void answer(const char *tag) {
  Frame frame;
  Serial.print('$');
  frame.print(F("SUNLOG,1,tag="));
  frame.print(tag);
  frame.key(F("boot"));
  print_hex(frame, totals.boot, 8);
  frame.key(F("uptime_s"));
  frame.decimal(totals.uptime.s, totals.uptime.ms);
  if (SUN != NONE) {
    frame.key(F("sunshine_total_s"));
    if (sun_sensor_failed()) frame.print(NAN);
    else frame.decimal(totals.sunshine.s, totals.sunshine.ms);
  }
  if (THERMOMETER != NONE) {
    frame.key(F("temp_c"));
    frame.print(THERMOMETER == PT100 ? pt100_c() : thermistor_c(), 2);
  }
  if (LEVEL != NONE) {
    frame.key(F("level_ml"));
    frame.print(level_ml(), 2);
  }
  if (RAIN != NONE) {
    frame.key(F("rain_total_mm"));
    frame.decimal(totals.rain_um / 1000, totals.rain_um % 1000);
  }
  Serial.print('*');
  print_hex(Serial, frame.crc, 4);
  Serial.println();
}

void hear(char byte) {
  static char tag[LONGEST_TAG + 1];
  static int8_t length = -1;  // while outside a request
  if (byte == '?') {
    length = 0;
  } else if (length >= 0 && length < LONGEST_TAG && isAlphaNumeric(byte)) {
    tag[length++] = byte;
  } else {
    if (length >= 0 && (byte == '\r' || byte == '\n')) {
      tag[length] = 0;
      answer(tag);
    }
    length = -1;
  }
}

void count() {
  uint32_t elapsed_ms = millis() - counted_to_ms;  // unsigned, so right across the 49-day wrap
  if (elapsed_ms < TICK_MS) return;
  counted_to_ms += elapsed_ms;
  totals.uptime.add(elapsed_ms);
  totals.sunshine.add(is_sunny() ? elapsed_ms : sun_pulses.take() * SUN_MS_PER_PULSE);
  totals.rain_um += rain_pulses.take() * RAIN_UM_PER_PULSE;
  save_totals();
}

void setup() {
  MCUSR = 0;
  wdt_enable(WDTO_2S);
  Serial.begin(9600);
  pinMode(SUN_PIN, INPUT_PULLUP);
  pinMode(RAIN_PIN, INPUT_PULLUP);
  restore_totals();
  if (SUN == PULSES) sun_pulses.watch(SUN_PIN, [] { sun_pulses.edge(); });
  if (RAIN == PULSES) rain_pulses.watch(RAIN_PIN, [] { rain_pulses.edge(); });
  counted_to_ms = millis();
}

void loop() {
  wdt_reset();
  count();
  if (Serial.available()) hear(Serial.read());
  else sleep_mode();  // until the next interrupt, a millisecond at most
}
