// The files of as1105. Set LED_RTL to the rtl folder.
${LED_RTL}/as1105/as1105_font.v
${LED_RTL}/as1105/as1105_registers.v
${LED_RTL}/as1105/as1105_core.v
${LED_RTL}/common/led_sync.v
${LED_RTL}/as1105/as1105_crossing.v
${LED_RTL}/as1105/as1105_serial.v
${LED_RTL}/as1105/as1105_timer.v
${LED_RTL}/as1105/as1105_device.v
${LED_RTL}/as1105/as1105.v
