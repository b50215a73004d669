"""MicroPython runs this at power-up. Until the firmware drives the relay, its pull-down holds the brake on."""

from pzb_firmware.startup import main

main()
