"""Pupils in a `Classroom`, with no server between."""

import csv
import io
import json

from pzb.cab.serving import results
from pzb.language import Language


def seated(room, name):
    pupil = room.find(room.admit(name))
    pupil.join(1)
    return pupil


def send(to, **message):
    to.receive(1, json.dumps(message))


def drive(room, pupil, until):
    for _ in range(3000):
        if until(pupil.snapshot.state):
            return
        room.advance(pupil.live.due_s)
    raise AssertionError("the drive never got there")


def rows(room, language=Language.EN, delimiter=","):
    content = results.as_csv([(pupil.name, pupil.record) for pupil in room.pupils.values()], language)
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=delimiter))


def fail_exam(room, pupil):
    """By passing its first signal at stop."""
    send(pupil, type="load", lesson="exam/7b", mode="drive")
    run = pupil.live.session.run
    run.line.aspects["N1"], run.train.speed_ckmh, run.train.position_m = "stop", 3000, 245
    drive(room, pupil, lambda state: state["verdict"])


def pass_lesson(room, pupil):
    send(pupil, type="load", lesson="acknowledge", mode="demo")
    pupil.live.session.demonstrated = False  # the demonstration's hands stand in for the pupil's
    drive(room, pupil, lambda state: state["verdict"])
