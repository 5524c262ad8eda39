// The files of as1122_controller. Set LED_RTL to the rtl folder.
${LED_RTL}/controllers/led_stream_sink.v
${LED_RTL}/controllers/led_frame_buffer.v
${LED_RTL}/controllers/led_quiet_timer.v
${LED_RTL}/controllers/led_serial_shifter.v
${LED_RTL}/controllers/led_startup_hold.v
${LED_RTL}/controllers/led_status_receiver.v
${LED_RTL}/controllers/as1122_controller.v
