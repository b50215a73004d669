"""Board files with a left magnet, a resting current or a pressure sensor."""

from pzb import boardfile

LEFT = {
    "pico": "left_pin = 27",
    "pico-resonant": "left_pin = 27",
    "pico-layout": "left_contact_500 = 26\nleft_contact_1000 = 27\nleft_contact_2000 = 28",
}
PIPE = "[pipe_sensor]\npin = 28\nfull_bar = 10\n"


def board_file(folder, base="pico", magnets="", more=""):
    text = boardfile.locate(base).read_text("utf-8").replace("[magnets]", f"[magnets]\n{magnets}")
    path = folder / "board.toml"
    path.write_text(text.replace("wt = 4", "wt = 4\ndirection_r = 8\ncab_2 = 9") + more, "utf-8")
    return str(path)


def counts(bar):
    """Of a sensor of 0.5 to 4.5 V for 10 bar, behind a divider of two thirds."""
    return round((0.5 + 0.4 * bar) * 2 / 3 / 3.3 * 4096)
