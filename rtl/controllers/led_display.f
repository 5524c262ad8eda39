// The files of led_display. Set LED_RTL to the rtl folder.
${LED_RTL}/controllers/as1121_greyscale_clock.v
${LED_RTL}/controllers/as1121_tested_leds.v
${LED_RTL}/controllers/led_quiet_timer.v
${LED_RTL}/controllers/led_serial_shifter.v
${LED_RTL}/controllers/led_status_receiver.v
${LED_RTL}/controllers/as1121_scan_port.v
${LED_RTL}/controllers/as1122_scan_port.v
${LED_RTL}/controllers/led_stream_sink.v
${LED_RTL}/controllers/led_display_input.v
${LED_RTL}/controllers/led_gamma_table.v
${LED_RTL}/controllers/led_display_reader.v
${LED_RTL}/controllers/led_display_scanner.v
${LED_RTL}/controllers/led_row_driver.v
${LED_RTL}/controllers/led_startup_hold.v
${LED_RTL}/controllers/led_display.v
