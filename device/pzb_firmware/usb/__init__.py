"""The desk as a game controller and a keyboard. A board without [usb] never loads this."""
