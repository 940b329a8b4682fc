"""Weak clues in a header, in many languages. The cells decide; these only tip the balance."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from picc_core.basics.names import fold
from picc_core.formats.limits import MOST_COLUMNS
from picc_core.formats.tables.base.thresholds import CACHED_CELLS, LONGEST_HEADER

# Parts of words, without regard to accents. "<" and ">" stand for a word's start and end.
_HINTS = {
    "choice": (
        "choice prefer <pref> <wish <pick <prio <rank <rang wahl wunsch choix voeu vœu souhait"
        " <opci <opç <opzi elecci escolha scelt keuze voorkeur valg> <val> handsval ønske önskem"
        " valinta toive wybór volba voľba választás opțiun tercih seçim pilihan nguyện выбор"
        " приоритет вибір пріоритет избор επιλογή προτίμηση 希望 志望 志愿 志願 选择 選擇 지망"
        " 순위 رغبة خيار اختيار اولویت בחירה עדיפות विकल्प पसंद อันดับ"
    ),
    "points": "<point <punkt <ponto <punt <stars <sterne <rate> <rating <score bewert балл 点",
    "best": (
        "<best <most> <top> <fav <high <love <keen liebst <hoch <höchst meilleur préféré <plus>"
        " <mejor <melhor miglior preferi <más> <mais> hoog <bäst <bedst <paras <naj <nej <legj"
        " лучш высш кращ 最も 最高 最喜 最想 가장 أفضل"
    ),
    "worst": (
        "<worst <last> <low <hate <poor wenigst <letzt niedrig schlecht <moins <pire> <dernier"
        " <faible <menos <peor <pior <últim <meno> peggior <minst <laag <sämst najgor najmn nejhor"
        " худш низш 最低 最不 最後 최하 أسوأ"
    ),
    "penalty": "<penalt <demerit strafpunkt <malus",
    "student": (
        "student pupil applicant child candida participant schüler teilnehm <kind(?:es)?> <élève"
        " étudiant <alumn <alun estudiant estudante leerling <elev> oppilas uczeń <žák öğrenci"
        " siswa студент учени учень μαθητ 生徒 学生 學生 학생 طالب תלמיד छात्र"
        " deelnem uczestni partecipant участни"
    ),
    "name": (
        "name> <nom> <nombre> <nome> <naam <navn <namn <nimi <név <nume> <nama> <isim <tên>"
        " <adı> <имя <фио> <піб> όνομα ονοματεπώνυμο 氏名 名前 姓名 이름 성명 اسم نام שם नाम ชื่อ"
    ),
    "given": (
        "first.name given.name forename vorname prénom voornaam fornavn förnamn etunimi <imię"
        " <jméno keresztnév <prenume <ad> <имя> <ім.я <όνομα> ^名$ <nombre> <nome>"
    ),
    "family": (
        "last.name family.name surname nachname familienname apellido apelido sobrenome cognome"
        " achternaam etternavn efternavn efternamn sukunimi nazwisko příjmení vezetéknév soyad"
        " фамилия прізвище επώνυμο ^姓$"
    ),
    "parent": (
        "<parent guardian <mother <father <carer eltern erziehungsber sorgeber <mutter <vater"
        " <père <mère <padre <madre genitor <ouder> verzorger rodzic родител 保護者 家长 학부모"
    ),
    "response": "respon[ds] 回答 antwort réponse respuesta",
    "id": (
        "<id> ^n[or°].?$ identif matri[ck] 番号 <roll>"
        " <index> <token> <login> 学籍番号 学号 學號 학번"
    ),
    "school": (
        "school project program course topic workshop seminar hospital club activit schule> proje"
        " <kurs thema <cours atelier <sujet école <curso <tema taller escuela escola <corso"
        " scuola <vak> школ курс проект <тема 学校 講座 课程 課程 项目 과목"
    ),
    "capacity": (
        "[ck]apa[czs]i <seat <place <slot <spot <space vacanc <opening <limit <max <size> plätze"
        " anzahl höchst obergrenze <plaza <cupo <vaga <posti capienza effectif plaats plekken"
        " plass plads platser paikat paikko miejsc <míst férőhely locuri kontenjan kuota <мест"
        " вместим <місц θέσεις 定員 上限 名额 名額 容量 人数 人數 정원 مقاعد سعة ظرفیت מקומות सीट"
        " <maks"
    ),
    "minimum": "<mini?> <minim 下限 <minste mindest untergrenze <мин 最少 最小 最低 최소",
    "supervisor": (
        "supervis lecturer advis[eo]r profess teacher <tutor mentor <staff <faculty betreu dozent"
        " lehrer lehrkraft leitung encadr enseignant orientador relatore docent begeleid veileder"
        " handledare ohjaaja promotor danışman руководител преподавател 教員 指導 导师 교수"
    ),
    "time": (
        "time.?stamp <date> <time> submit <datum zeitstempel startzeit horodat <fecha marca.tempor"
        " carimbo tijdstempel tidsst aikaleima отметка <дата タイムスタンプ 日時 时间 타임스탬프"
    ),
    "aside": (
        "<class <klas <form> <year> <age> <room <phone <telefon <mobile <zip> postcode"
        " postal semester credits <ects> <price <cost <fee> duration <hours> progress <finished"
        " <status <seed> last.?page language <ip> ipaddress latitude longitude collector gender"
        " <sex> comment remark alter> <raum jahrgang <stufe <salle <aula <sala <edad"
        " <turma <grupo <groep <luokka <sınıf <класс <группа クラス ^組$ 学年 班级 年级 <반> الصف"
        " <dauer <durée <duraci <duração <durata <duur <minut <stunden <heures <horas <kosten"
        " <preis <gebühr <prix> <tarif <precio <preço <prezzo <prijs <pris> <цена € [$] £ <level>"
        " <niveau <nivel <coût <beitrag <cuota 費用 教室 電話 郵便 ^years.of.*"
    ),
    "grade": "<grade <note> <mark <nota> <average schnitt moyenne <gpa> cijfer оценка 成績",
    "personal": (
        "birth <born> geburt naissance nacimiento nascita geboorte urodz рожд 生年月日 <skill"
        " experience erfahrung esperienza ervaring doświadcz опыт 経験 <height <weight <distance"
        " <consent <agree einverst einwillig <accord <autoris <autoriz <permission toestemming"
        " zgoda соглас 同意 <paid> bezahlt <plz> postleit <leeftijd <età> <wiek> <idade возраст"
        " 年齢 年龄 attendance anwesenheit asistencia vegetarian vegetarisch allergies"
    ),
    "untitled": "<column <spalte <colonne <columna <colonna <coluna <kolom unnamed untitled",
    "summary": (
        "(?:grand.)?<total <sum> <summen?> <gesamt <insgesamt <somme> <suma> <soma> <somma <totaal"
        " <razem итог всего 合計 合计 总计 합계 <average <avg> <mean> <count> schnitt"
        " mittelwert <moyenne promedio gemiddeld średni средн 平均 평균 <som> ^計$"
    ),
    "verdict": (
        "^(?:yes|no|maybe|perhaps|ja|nein|nee|vielleicht|misschien|oui|non|peut.être|quizás?"
        "|tal.vez|forse|да|нет|はい|いいえ|true|false|neutral|conflict|not.interested)$"
    ),
    "trial": "^(?:test(?:.?test)?|example|sample|beispiel|exemple|ejemplo|prueba)$",
    "backup": "back.?up alternat fall.?back ersatz",
    "background": (
        "<current <previous <former <last.year <home <sibling <zone <initial <origin feeder"
        " bisherig aktuell actuel actual"
    ),
    "refusal": (
        "<not> <least <avoid <veto <exclu <never <dislike cannot can.t <nicht <kein <pas> <no.quier"
        " éviter evitar"
    ),
    "several": (
        "wanted needed requested <how.many <number.of <num> <wie.viele anzahl <combien <cuántos"
        " <members> mitglieder <liczba <aantal"
    ),
    "session": "session <block <period <term> <day> <round> morning afternoon <monday <tuesday",
    "together": (
        "partner friend together <pair team <buddy <couple <twin freund zusammen <ami> binôme"
        " amig compañer vriend"
    ),
    "audience": (
        "<years?> <grades?> <ages?> <gender suitab <open.to <level <degree <klasse jahrgang stufe"
        " <alter> geeignet <niveau <edad <nivel 学年 年级 対象"
    ),
    "sibling": "sibling geschwister fratrie herman irmã",
    "gone": (
        "<withdr <cancel <dropped <inactive <closed> abgemeldet zurückgez entfällt annul désist"
        " retirad"
    ),
    "condition": (
        "<only> eligib <requir prerequi restrict <must> conflict <clash unavailab availab <min>"
        " <minim <max> <maxim <limit [ck]apa[czs]i <quota guarantee <fixed <locked <closed"
        " cancel withdr voraussetz <active <running <open>"
    ),
}
_ORDINALS = (
    "first erst premi primer primeir ^prim[oa]$ eerste første första ensimm pierws birinci перв"
    " перш πρώτ pertama ^ال[أا]ول 一 첫 ^i$ ^első ^prvn?[ií] ^prv[aá] ^ראשו nhất",
    "second zweit deuxi segund tweede ^andr[ae] ^anden toinen ^drugi? ikinci втор ^друг δεύτερ"
    " kedua ^الثاني 二 ^두$ ^ii$ ^második ^druh[aáý] ^dou[aă]$ ^שני",
    "third dritt troisi tercer terceir ^terz derde tredje kolmas trzec üçüncü трет τρίτ ketiga"
    " ^الثالث 三 ^세$ ^iii$ ^harmadik ^třet ^treia$ ^שלישי",
    "fourth ^viert quatri ^cuart ^quart vierde fjerde fjärde czwart четв ^الرابع 四 ^iv$"
    " ^negyedik ^čtvrt ^neljäs dördüncü ^רביעי",
    "fifth fünft cinqui ^quint vijfde femte piąt ^пят ^الخامس 五 ^v$",
    "sixth sechst sixième ^sext ^sest zesde 六 ^vi$",
)
_TOKEN = re.compile(
    r"(\d{1,6})(?:(?:st|nd|rd|th|ere?|re|eme|e|ste|de|ra|ro|da|do|a|o|:[ae]|-?[ийяе]{1,2})(?![^\W_]))?"
    r"|[一二三四五六]|[^\W\d_一二三四五六]+"
)


def plain(text: str) -> str:
    """Folded, without accents.

    >>> plain("Vœu Nº1, Élève")
    'vœu no1, eleve'
    """
    parts = unicodedata.normalize("NFKD", fold(text))
    return unicodedata.normalize("NFC", "".join(c for c in parts if not unicodedata.combining(c)))


@lru_cache(maxsize=CACHED_CELLS)
def words_of(header: str) -> str:
    """Plain, and parted by single spaces."""
    return " ".join(re.findall(r"[^\W_]+", plain(header[:LONGEST_HEADER])))


@cache
def _pattern(parts: str) -> re.Pattern[str]:
    pattern = plain(parts).replace(" ", "|")
    return re.compile(pattern.replace("<", r"(?<![^\W\d_])").replace(">", r"(?![^\W\d_])"))


@lru_cache(maxsize=MOST_COLUMNS)
def _spaced(header: str) -> str:
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:LONGEST_HEADER]))


def suggests(header: str, *hints: str) -> bool:
    """
    >>> suggests("第２希望", "choice"), suggests("Max. Plätze", "minimum")
    (True, False)
    """
    return any(_pattern(_HINTS[hint]).search(_spaced(header)) for hint in hints)


def says_only(header: str, *hints: str) -> bool:
    """Whether the header is such a word and hardly more.

    >>> says_only("Klasse", "aside"), says_only("Classics", "aside")
    (True, False)
    """
    found = (_pattern(_HINTS[hint]).search(_spaced(header)) for hint in hints)
    return any(match and len(match[0]) + 2 >= len(match.string) for match in found)


@lru_cache(maxsize=MOST_COLUMNS)
def counted_in(header: str) -> tuple[str, tuple[int, ...]]:
    """A header without its counts, and those: ordinal words first, then numbers from the right.

    >>> counted_in("Q7. Zweite Wahl"), counted_in("1er choix"), counted_in("第三希望")
    (('q wahl', (2, 7)), ('choix', (1,)), ('第 希望', (3,)))
    """
    stem, ordinals, numbers = [], [], []
    for token in _TOKEN.finditer(_spaced(header)):
        if token[1]:
            numbers.append(int(token[1]))
        elif found := [k for k, o in enumerate(_ORDINALS, 1) if _pattern(o).match(token[0])]:
            ordinals.append(found[0])
        else:
            stem.append(token[0])
    return " ".join(stem), (*ordinals, *reversed(numbers))
