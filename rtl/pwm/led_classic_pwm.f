// The files of led_classic_pwm. Set LED_RTL to the rtl folder.
${LED_RTL}/pwm/led_pwm_compare.v
${LED_RTL}/pwm/led_classic_pwm.v
