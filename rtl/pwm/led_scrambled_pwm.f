// The files of led_scrambled_pwm. Set LED_RTL to the rtl folder.
${LED_RTL}/pwm/led_pwm_compare.v
${LED_RTL}/pwm/led_scrambled_pwm.v
