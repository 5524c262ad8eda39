// The files of as1122. Set LED_RTL to the rtl folder.
${LED_RTL}/pwm/led_pwm_compare.v
${LED_RTL}/pwm/led_scrambled_pwm.v
${LED_RTL}/as1122/as1122_light.v
${LED_RTL}/as1122/as1122_registers.v
${LED_RTL}/as1122/as1122_serial.v
${LED_RTL}/as1122/as1122_core.v
${LED_RTL}/common/led_sync.v
${LED_RTL}/common/led_delay_line.v
${LED_RTL}/as1122/as1122_timers.v
${LED_RTL}/as1122/as1122.v
