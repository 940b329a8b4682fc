"""Why no stable matching is better, or why that is left open."""

from __future__ import annotations

from picc_core.basics.messages import Message, say


def responsive() -> Message:
    return say(
        "proof.responsive",
        "With responsive schools, a stable matching that no chain or cycle improves is"
        " constrained efficient (Erdil and Ergin, 2017).",
    )


def nobody_indifferent() -> Message:
    return say(
        "proof.nobody-indifferent",
        "No student likes another school just as much as their own, so the main theorem applies.",
    )


def bridging() -> Message:
    return say(
        "proof.bridging",
        "Every school fills its seats and satisfies bridging, so a stable matching without"
        " a PSIC is constrained efficient (a theorem in the paper's appendix).",
    )


def no_looser_exchange() -> Message:
    return say(
        "proof.no-looser-exchange",
        "No exchange would help anyone even if schools asked only that no student passes a"
        " waiting student of their own kind, so no stable matching is better.",
    )


def all_tried() -> Message:
    return say("proof.all-tried", "Every matching that is as good for everyone was tried.")


def moves_ruled_out() -> Message:
    return say(
        "proof.moves-ruled-out",
        "Every move that would help someone was ruled out: no room can be made for it without"
        " hurting someone else or losing stability.",
    )


def no_proof() -> Message:
    return say(
        "proof.none",
        "Students have ties, and schools count types or share seats. Several exchanges made"
        " together can then help although none helps alone, and this market is too large to try"
        " them all.",
    )


def too_many_exchanges() -> Message:
    return say(
        "proof.too-many-exchanges",
        "The shortest exchanges would break stability, and there are too many to try them all.",
    )
