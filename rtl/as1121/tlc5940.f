// The files of tlc5940. Set LED_RTL to the rtl folder.
${LED_RTL}/as1121/as1121_serial.v
${LED_RTL}/pwm/led_pwm_compare.v
${LED_RTL}/pwm/led_classic_pwm.v
${LED_RTL}/as1121/tlc5940_serial.v
${LED_RTL}/as1121/as1121_core.v
${LED_RTL}/common/led_sync.v
${LED_RTL}/as1121/as1121_sampler.v
${LED_RTL}/common/led_delay_line.v
${LED_RTL}/as1121/as1121_device.v
${LED_RTL}/as1121/tlc5940.v
