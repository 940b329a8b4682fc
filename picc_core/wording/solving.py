"""What ``solve`` says of a market as a whole."""

from __future__ import annotations

from picc_core.basics.messages import Message, say


def no_stable_matching() -> Message:
    return say("solve.none-stable", "No stable matching exists.")


def one_seat_each() -> Message:
    return say(
        "solve.one-seat",
        "This market has several seats for a student, or sessions. Here each student gets one seat"
        " at most, and each school runs once. Use schedule to give out all the seats.",
    ).as_warning()
