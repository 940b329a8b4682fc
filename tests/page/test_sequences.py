"""Random runs of a coordinator's actions, judged by the definitions. No browser is needed."""

import csv
import io
import re
from base64 import b64decode
from html import unescape
from random import Random

import pytest

import picc_core as picc
from page import edits
from page.views.allocating import history, kinds, people, publishing
from picc_core.market.model import may_join
from tests.page.driving import STEPS, Page
from tests.support.allocation import Allocation as Definitions
from tests.support.files import ROOT

OPTIONS = ["Clay", "Film: <b>now</b>", "{x} & Co", "Robots", "Yoga"]
NAMES = ["Ana Ito", "Ben <i>Kay", "Cy {name}", "Dev Rao", "Eli Cho", "Fay Lin", "Gus Orr"]
LATE = ["Hal Poe", "Ida Fox", "Jo Webb"]
CLASSES = ["7a", "7b", "9a"]


def words(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", html)).split())


class Coordinator:
    """Each action checks its own effect, and ``check`` what must hold after any of them."""

    def __init__(self, seed):
        self.rng = rng = Random(seed)
        self.log, self.sent, self.called_off, self.gone = [], None, set(), set()
        self.has_addresses, self.is_timetable = rng.random() < 0.5, seed % 4 == 3
        self.rows = {name: self.answer() for name in NAMES}
        for name, option in zip(NAMES[2:], OPTIONS, strict=True):  # or it is taken for a slip
            self.rows[name] = list(
                dict.fromkeys([self.rows[name][0], option, *self.rows[name][1:]])
            )[:4]
        choices = {"columns:form.csv:Class": "type", edits.key("capacity", edits.EVERY): "2"}
        if self.is_timetable:
            choices[edits.key(edits.WANTED, edits.EVERY)] = "2"
            for option in {option for row in self.rows.values() for option in row[1:]}:
                times = Random(f"{seed}{option}").choice(["am", "pm", "am, pm"])
                choices[edits.key("sessions", option)] = times
        self.files = {"form.csv": self.form()}
        self.page = Page(self.files, **choices)

    def answer(self):
        order = sorted(OPTIONS, key=lambda each: self.rng.random() * (2 + OPTIONS.index(each)))
        return [self.rng.choice(CLASSES), *order[: self.rng.choice([2, 3, 3])]]

    def address(self, name):
        return f"{name.split()[0].lower()}@example.org"

    def form(self):
        rows = [["Email", "Name", "Class", "Choice 1", "Choice 2", "Choice 3"]]
        rows += ([self.address(name), name, *row, ""][:6] for name, row in self.rows.items())
        text = io.StringIO()
        csv.writer(text).writerows(row[not self.has_addresses :] for row in rows)
        return text.getvalue()

    @property
    def session(self):
        return self.page.app.session

    @property
    def now(self):
        return kinds.of(self.session)

    def seats(self, page=None):
        allocation = kinds.of((page or self.page).app.session)
        return {i: sorted(map(str, allocation.sent(i))) for i in allocation.seats}

    def schools_of(self, student):
        return [place.school for place in self.now.sent(student)]

    def student(self):
        return self.rng.choice(sorted(self.session.market.students))

    def option(self):
        return self.rng.choice(sorted(self.session.market.schools))

    def do(self, view, **form):
        """Whether the change was made. A refused one leaves everything as it was."""
        self.log.append((view, form))
        before, seats = dict(self.page.settings["choices"]), self.seats()
        answer = self.page.ask(view, **form)
        if answer.get("isRefusal"):
            self.log.append(words(answer["html"])[:200])
            assert self.page.settings["choices"] == before and self.seats() == seats
            return False
        if not kinds.exists(self.session):
            assert view not in ("allocation", "changes"), "a change was not refused"
            assert 'name="undo"' in self.page.ask("allocation")["html"], "there is no way back"
            self.log.append("back")
            self.page.settings["choices"] = before
            self.page.ask("allocation")
            return False
        return self.page.settings["choices"] != before

    def by_hand(self, **form):
        """As ``do``, but at times she undoes it at once."""
        before, seats = dict(self.page.settings["choices"]), self.seats()
        if not self.do("changes" if self.sent else "allocation", **form):
            return False
        if self.rng.random() < 0.25:
            self.do("allocation", undo=history.changes(self.session)[0].key)
            assert self.page.settings["choices"] == before, "undo left something"
            assert self.seats() == seats
            return False
        return True

    def moved(self, *students):
        """Their published seats, and their teams', are no longer owed."""
        teams = self.session.market.teams.values()
        for student in {*students, *(i for team in teams if {*team} & {*students} for i in team)}:
            (self.sent or {}).pop(student, None)

    # Her actions

    def set_seats(self):
        kind, most = self.rng.choice([("capacity", 4), ("minimum", 3)])
        option, value = self.option(), str(self.rng.randint(1, most))
        if option not in self.session.original.cancelled:  # seats of its own would bring it back
            self.do("seats", **{f"set:{edits.key(kind, option)}": value})

    def tick(self):
        kind = edits.paired("only", self.rng.choice(CLASSES))
        self.do("seats", **{f"set:{edits.key(kind, self.option())}": "1"})

    def rename(self):
        old, other = self.option(), self.option()
        ways = [{"rename": old, "new-name": f"{old} II"}, {"merge": old, "merge-into": other}]
        ways.append({"remove": old})
        if not self.sent and len(self.session.market.schools) > 3:
            is_renamed = "rename" in (way := self.rng.choice(ways))
            before, seats = self.page.settings["choices"], self.seats()
            if not self.do("input", **way):
                return
            if self.rng.random() < 0.5:
                self.do("input", unrename=old)
                assert (self.page.settings["choices"], self.seats()) == (before, seats), "no undo"
                return
            own = {each for each in self.called_off if each.partition(" (")[0] == old}
            self.called_off -= own
            self.called_off |= {each.replace(old, f"{old} II") for each in own if is_renamed}

    def choose_goal(self):
        self.do("allocation", goal=self.rng.choice(["efficient", "most-placed"]))

    def remedy(self):
        names = re.findall('name="remedy" value="(.*?)"', self.page.ask("allocation")["html"])
        if names:
            self.do("allocation", remedy=unescape(self.rng.choice(names)))

    def withdraw(self):
        if len(self.session.market.students) > 4 and self.by_hand(
            leave="1", leaver=(i := self.student())
        ):
            self.gone.add(i)
            self.moved(i)

    def move(self):
        student, option = self.student(), self.option()
        own = self.schools_of(student)
        if option in own:
            return
        form = {"admitted": student, "admitted-to": option, "given-up": own[0] if own else ""}
        if self.by_hand(admit="1", **form):
            assert option in self.schools_of(student), "the move was not made"
            self.moved(student)

    def swap(self):
        first, second = self.student(), self.student()
        here, there = self.schools_of(first), self.schools_of(second)
        if self.by_hand(swap="1", swapper=first, swappee=second):
            if not self.is_timetable:
                assert [self.schools_of(first), self.schools_of(second)] == [there, here], "no swap"
            self.moved(first, second)

    def fix(self):
        student = self.student()
        if student in self.session.market.fixed:
            self.do("allocation", release=student)
        elif own := self.schools_of(student):
            self.do("allocation", **{"fix": student, "fix-at": own[0]})

    def rule_out(self):
        student = self.student()
        if self.do("allocation", **{"rule-out": student, "never-at": self.option()}):
            self.moved(student)

    def join_team(self):
        if not self.is_timetable and self.rng.random() < 0.4:
            for student in (self.student(), self.student()):
                self.do("allocation", **{"set-team": student, "team": "T"})

    def cancel(self):
        running = [place for place in self.now.places if self.now.runs(place)]
        if running[2:] and self.by_hand(**{"call-off": (name := str(self.rng.choice(running)))}):
            self.called_off.add(name)

    def add_late(self):
        if not self.sent:
            return
        name, (group, *_) = self.rng.choice(LATE + NAMES[:2]), self.answer()
        form = {f"choice-{k}": self.option() for k in range(2)} | {"cell:Class": group}
        form |= {"applicant": name}
        if self.has_addresses:
            form |= {"applicant": self.address(name), "cell:Name": name}
        if self.by_hand(apply="1", **form):
            self.gone.discard(form["applicant"])
            self.moved(form["applicant"])

    def publish(self):
        seats, earlier = self.seats(), self.now
        if self.do("changes", publish="1"):
            self.sent = {i: earlier.sent(i) for i in seats}
            if earlier.offers and earlier.market.minimum:
                return  # an offer now counts towards a minimum, and may let another student leave
            assert self.seats() == seats, "publishing moved someone"
            assert self.now.is_published(), "it is not published"

    def change_language(self):
        self.page.language = self.rng.choice(["en", "de", "ja"])
        self.log.append(self.page.language)

    def download(self, page, what):
        return b64decode(page.ask("send", send=what)["download"]["base64"])

    def sent_out(self, page):
        page.ask("send")
        parts = ["letters.html", "lists.html", "mail-merge.csv"]
        texts = {part: words(self.download(page, part).decode()) for part in parts}
        for view in ("seats", "allocation", "changes"):
            texts[view] = re.search('class="lead".*?</p>', page.ask(view)["html"])[0]
        return texts

    def go_to_another_computer(self):
        self.log.append("reopen")
        files = {"week.picc": self.download(self.page, ".picc")}
        other = Page(files, self.page.language)
        other.ask("allocation")
        assert self.seats(other) == self.seats(), "the reopened file has other seats"
        here, there = self.sent_out(self.page), self.sent_out(other)
        for part in here:
            assert there[part] == here[part], f"the reopened file has other {part}"
        self.page, self.files = other, files

    def update_form(self):
        name = self.rng.choice(LATE + NAMES)
        self.rows[name] = self.answer()
        self.log.append(("form", name, self.rows[name]))
        earlier, students = self.files, set(self.session.market.students)
        self.files = self.files | {"form.csv": self.form()}
        self.page.open(self.files)
        self.page.ask("input")
        self.page.ask("allocation")
        if not kinds.exists(self.session):
            self.log.append(self.page.text("allocation")[:300])
            self.files = earlier
            self.page.open(earlier)
            self.page.ask("allocation")
            return
        assert students <= set(self.session.market.students), "the form lost a student"
        self.moved(self.address(name) if self.has_addresses else name)

    ACTIONS = (
        *(set_seats, tick, rename, choose_goal, remedy, remedy, withdraw, move, move, swap, swap),
        *(fix, rule_out, join_team, cancel, add_late, publish, publish, change_language),
        *(go_to_another_computer, go_to_another_computer, update_form),
    )

    # What must always hold

    def check(self):
        for view in STEPS[1:]:
            html = self.page.ask(view)["html"]
            assert "<b>now" not in html and "<i>Kay" not in html, "her text became markup"
        now, market = self.now, self.session.market
        assert publishing.has_published(self.session) == (self.sent is not None)
        assert self.gone.isdisjoint(now.seats), "a withdrawn student is back"
        for place, students in now.rosters.items():
            assert len(students) <= now.capacity(place), "an option is overfull"
            assert not (students and self.is_called_off(place)), "a cancelled option runs"
            assert all(may_join(market, i, place.school) for i in students), "they may not join"
        self.check_published_seats()
        self.check_letters()
        if not self.is_timetable and not market.teams and now.verdicts()[0]:
            result = now.result
            data = result.market.to_dict()
            assert Definitions(data).is_stable(dict(result.matching)), "it is not stable"

    def is_called_off(self, place):
        return not self.called_off.isdisjoint([str(place), place.school])

    def check_published_seats(self):
        def ranks(student, places):
            return sorted(self.now.rank(student, place.school) or 99 for place in places)

        for student, places in (self.sent or {}).items():
            owed = ranks(student, [place for place in places if not self.is_called_off(place)])
            own = ranks(student, self.now.sent(student))
            assert len(own) >= len(owed), "a published seat is lost"
            assert all(map(int.__le__, own, owed)), "a published seat got worse"

    def check_letters(self):
        names = people.names(self.session.market)
        for student in self.rng.sample(sorted(names), 2):
            html = self.page.ask("send", print=f"letters:{student}")["html"]
            letter = words(re.search('class="to-print".*?class="send-rooms"', html, re.DOTALL)[0])
            assert names[student] in letter, "the letter lacks the name"
            assert "has no seats" not in letter, "a cancelled option is not called so"
            assert all(each in letter for each in self.schools_of(student)), (
                "the letter lacks a seat"
            )

    def run(self, steps):
        self.page.ask("input")
        self.page.ask("allocation")
        for _ in range(steps):
            self.rng.choice(self.ACTIONS)(self)
            self.check()


@pytest.mark.parametrize("seed", range(10))
def test_nothing_is_lost_or_false_whatever_she_does(seed):
    coordinator = Coordinator(seed)
    try:
        coordinator.run(12)
    finally:
        print(*coordinator.log, sep="\n")


FORM = "Email,Name,Class,Choice 1,Choice 2\n" + "".join(
    f"{name.lower()}@example.org,{name} Lee,{group},{first},{second}\n"
    for name, group, first, second in [
        ("Ana", "7a", "Film", "Clay"),
        ("Ben", "9a", "Clay", "Film"),
        ("Cy", "9a", "Clay", "Film"),
    ]
)
ANSWERS = {"columns:form.csv:Class": "type", "edit:capacity:": "3"}


def saved(page):
    return b64decode(page.ask("send", send=".picc")["download"]["base64"])


def test_an_option_that_was_cancelled_before_publishing_stays_so_in_the_saved_file():
    first = Page({"form.csv": FORM}, **ANSWERS)
    first.ask("allocation", **{"call-off": "Film"})
    stored = (ROOT / "tests/data/stored/1.2.0/cancelled-early.picc").read_bytes()
    for page in (first, Page({"week.picc": saved(first)}), Page({"week.picc": stored})):
        page.ask("seats")
        page.ask("seats", **{"set:edit:capacity:": "4", "set:edit:minimum:": "2"})
        assert "Film cancelled" in page.text("allocation") and "Film cancelled" in page.text(
            "seats"
        )
        assert "Film: cancelled." in page.text("send", print="letters:ana@example.org")
        assert "Film is cancelled." in page.text("send", print="lists")
        move = {"admit": "1", "admitted": "Ben Lee", "admitted-to": "Film"}
        assert page.ask("allocation", **move)["isRefusal"]
    market = page.app.session.market
    assert picc.loads(picc.dumps(market, "text")) == market
    page.ask("seats", **{"set:edit:capacity:Film": "2", "set:edit:minimum:": ""})
    assert page.matching["ana@example.org"] == "Film"


def test_a_saved_file_knows_the_name_of_a_student_who_has_just_withdrawn():
    page = Page({"form.csv": FORM}, **ANSWERS)
    page.ask("changes", publish="1")
    page.ask("changes", leave="1", leaver="Cy Lee")
    assert "Dear Cy Lee" in Page({"week.picc": saved(page)}).text("send")
    page.ask("changes", publish="1")
    assert b"Cy Lee" not in saved(page)


def test_a_tick_takes_no_published_seat_of_a_timetable():
    page = Page({"form.csv": FORM}, **ANSWERS, **{"edit:wanted:": "2"})
    page.ask("changes", publish="1")
    page.ask("seats", **{"set:edit:only 9a:Clay": "1"})
    assert "Nobody may lose a published seat" in page.text("allocation")


@pytest.mark.parametrize(("then", "now"), [("2", "1"), ("1", "2")])
def test_no_edit_sets_aside_what_is_published(then, now):
    page = Page({"form.csv": FORM}, **ANSWERS, **{"edit:wanted:": then})
    page.ask("changes", publish="1")
    page.ask("seats", **{"set:edit:wanted:": now})
    assert kinds.of(page.app.session).published
    assert "Nothing is published" not in page.text("changes")


@pytest.mark.parametrize("change", [{"merge": "Film", "merge-into": "Clay"}, {"remove": "Film"}])
def test_undoing_a_merger_or_a_removal_brings_back_the_options_edits(change):
    own = {"edit:only 7a:Film": "1", "edit:fixed:ana@example.org": "Film", "send:room:Film": "B2"}
    page = Page({"form.csv": FORM}, **ANSWERS, **own)
    page.ask("input", **change)
    assert "edit:only 7a:Film" not in page.settings["choices"]
    page.ask("input", unrename="Film")
    assert page.settings["choices"] == ANSWERS | own


def test_the_stored_record_of_a_removal_is_undone():
    record = '{"version": 1, "now": {"edit:minimum:Film": null}, "was": {"edit:minimum:Film": "2"}}'
    removed = {"renamed:Film": "-", "decided:dropped:Film": record}
    page = Page({"form.csv": FORM}, **ANSWERS, **removed)
    page.ask("input", unrename="Film")
    assert page.app.session.market.minimum == {"Film": 2}


def test_a_renamed_option_keeps_its_room_and_its_cancelled_session():
    page = Page(
        {"form.csv": FORM}, **ANSWERS, **{"edit:sessions:": "am, pm", "send:room:Film": "B2"}
    )
    page.ask("allocation", **{"call-off": "Film (am)"})
    page.ask("input", **{"rename": "Film", "new-name": "Video"})
    assert page.app.session.market.sessions["Video"] == (("pm",),)
    assert page.settings["choices"]["send:room:Video"] == "B2"
