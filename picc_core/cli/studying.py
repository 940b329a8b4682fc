"""The commands that study a rule, or the matchings of a small market."""

from __future__ import annotations

from argparse import Namespace
from string import ascii_lowercase

from picc_core.audit import definitions, exchange, verification
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.basics.prose import listed
from picc_core.cli.arguments import Commands
from picc_core.cli.inputs import file_flags, pair, read_market
from picc_core.cli.outputs import json_flag, output_flags, print_either, show
from picc_core.formats import json_format
from picc_core.formats.text import notation
from picc_core.market.model import Market, declared
from picc_core.report import export, graphs, laboratory
from picc_core.report.document import Block, Paragraph, Table, as_text
from picc_core.report.latex import as_latex
from picc_core.theory import census, finding, properties
from picc_core.theory.counterexamples import COUNTEREXAMPLES


def declare(commands: Commands) -> None:
    sub = commands.add(check, file_flags, output_flags)
    sub.add_argument("--school", metavar="NAME", help="needed if there is more than one")
    sub.add_argument("--table", action="store_true", help="also print choices, closure and utility")
    sub.add_argument(
        "--weight",
        action="append",
        type=pair,
        metavar="STUDENT=W",
        help="break ties in that table by these weights",
    )
    sub.add_argument("--latex", action="store_true", help="print LaTeX")
    sub.add_argument(
        "--bridging-market",
        metavar="FILE",
        help="save the market that a failure of bridging gives, as .txt or .json",
    )
    sub = commands.add(find, json_flag)
    sub.epilog = f"The properties are {listed(properties.PROPERTIES, len(properties.PROPERTIES))}."
    for flag in ("--has", "--lacks"):
        sub.add_argument(flag, action="extend", nargs="+", default=[], metavar="PROPERTY")
    meaning = f"at most so many (default 4, up to {finding.MOST_SEARCHED})"
    sub.add_argument("--students", type=int, default=4, metavar="N", help=meaning)
    add = commands.add(concavity).add_argument
    sizes = range(1, finding.MOST_SEARCHED + 1)
    add("--students", type=int, nargs="+", default=sizes, metavar="N", help="only these sizes")
    meaning = "rules to sample on five students, and on six (default 2,000)"
    add("--samples", type=int, default=2000, metavar="N", help=meaning)
    add("--seed", type=int, default=0, metavar="N", help="of the samples (default 0)")
    commands.add(cycles, file_flags, json_flag).add_argument(
        "--apply", nargs="+", metavar="STUDENT", help="apply this cycle, and verify the outcome"
    )
    commands.add(matchings, file_flags, json_flag)


def check(given: Namespace) -> int:
    """decide the properties of one school's rule"""
    if given.latex and (given.json or given.output):
        raise MarketError(
            say(
                "command.latex",
                "--latex goes without --json and --output. Redirect it to a .tex file.",
            )
        )
    market = read_market(given)
    if given.school is None and len(market.schools) != 1:
        raise MarketError(
            say(
                "command.no-school",
                "Name a school with --school: {schools:or}.",
                schools=list(market.schools),
            )
        )
    school = declared("school", market.schools, given.school or next(iter(market.schools), ""))
    found = properties.check(market, school)
    if given.bridging_market:
        export.save(_bridging_market(found), given.bridging_market)
    table: list[Block] = []
    if (given.table or given.weight) and not given.json:
        weights = dict(given.weight or ())
        table = laboratory.choice_blocks(market.schools[school], found, weights, whole=given.latex)
    if not given.latex:
        return show(given, found, *table)
    print(as_latex([*export.blocks(found), *table]), end="")
    return 0


def _bridging_market(found: properties.Properties) -> Market:
    witness = found.witnesses.get("bridging")
    if witness is None or "market" not in witness.data:
        raise MarketError(
            say(
                "command.no-bridging-market",
                "There is no such market: it takes an acceptant rule that fails bridging, at"
                " choices that stay best when rejected students withdraw.",
            )
        )
    return Market.from_dict(witness.data["market"])


def find(given: Namespace) -> int:
    """find a smallest rule that has some properties and lacks others"""
    has, lacks = (
        [p for each in words for p in each.split(",") if p] for words in (given.has, given.lacks)
    )
    search = finding.search_rules(has, lacks, given.students)
    if given.json:
        print(json_format.write(search.to_dict()), end="")
    elif search.rule is None:
        print(search)
    else:
        print(f"# {search}", notation.write(search.rule), sep="\n", end="")
    return 0


def concavity(given: Namespace) -> int:
    """count the PI rules that have an ordinally concave utility"""
    counts = census.census(given.students, given.samples, given.seed)
    print(as_text(laboratory.census_blocks(counts)), end="")
    for count in counts:
        known = [COUNTEREXAMPLES[count.students]] if count.students in COUNTEREXAMPLES else []
        for rule in [*known, *count.without[:1]]:
            witness = properties.check_rule(rule, rule.relevant(ascii_lowercase)).witnesses
            source = "Outside the sample, this" if rule in known else "In the sample, this"
            print(
                f"\n{source} PI rule has no such utility:", notation.write(rule), sep="\n", end=""
            )
            print(as_text([Paragraph(str(witness["concavifiable"]))]), end="")
    return 0


def cycles(given: Namespace) -> int:
    """list the exchange graph and PSICs of the market's own matching"""
    market = read_market(given)
    graph = exchange.exchange_graph(market)
    if not given.apply:
        return print_either(given, graph.to_dict(), graphs.graph_blocks(graph))
    matching = graph.apply([declared("student", market.students, each) for each in given.apply])
    found = verification.verify(market, matching)
    table = Table(
        "After the exchange", ["Student", "School"], [[i, s or "–"] for i, s in matching.items()]
    )
    return print_either(
        given, {**found.to_dict(), "matching": matching}, [table, *export.blocks(found)]
    )


def matchings(given: Namespace) -> int:
    """list every stable matching of a small market"""
    found = definitions.stable_matchings(read_market(given))
    data = {"format": "picc-matchings/1", "matchings": [each.to_dict() for each in found]}
    return print_either(given, data, graphs.listing_blocks(found))
