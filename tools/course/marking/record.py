"""Where a class's results go, and what one run remembers for the next."""

import hashlib
import json
import os
import re
from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PurePosixPath

from tools.course.marking.people import Person, signature
from tools.course.marking.roster import Enrolled, Roster
from tools.course.marking.sheets import unguarded
from tools.course.masters import CourseError
from tools.course.saving import replace_file, unused

VERSION = 2


@dataclass(frozen=True)
class Places:
    grades: Path

    @classmethod
    def beside(cls, download: Path) -> "Places":
        stem = os.path.abspath(download)
        if not download.is_dir() and download.suffix.lower() == ".zip":
            stem = stem[: -len(".zip")]
        return cls(Path(f"{stem}-grades.csv"))

    @property
    def hints(self) -> Path:
        return self.grades.with_name(f"{self.grades.stem}-feedback.txt")

    @property
    def marking(self) -> Path:
        return self.grades.with_name(
            f"{self.grades.stem.removesuffix('-grades')}-marking"
        )

    @property
    def marks(self) -> Path:
        return self.marking / "marks"

    @property
    def record(self) -> Path:
        return self.marking / "record.json"


@dataclass
class Student:
    person: Person
    label: str  # of the row of the grades file that counts
    codes: list[str]  # under any of these, a mark is this student's
    status: str
    reason: str
    hints: dict[str, list[str]]
    answers: dict[str, str]  # a digest of each written answer
    doubt: str = ""  # why the marks may not be uploaded until the next grading

    @property
    def code(self) -> str:
        """The first that they had, under which a marker's browser may hold marks."""
        return self.codes[0]

    @property
    def file(self) -> PurePosixPath:
        path = re.sub(r" \((file|folder)\)$", "", unguarded(self.label))
        return PurePosixPath(path)


@dataclass
class Record:
    set_name: str
    seed: str = ""
    automatic: dict[str, float] = field(default_factory=dict)
    written: dict[str, float] = field(default_factory=dict)
    students: list[Student] = field(default_factory=list)
    roster: Roster = field(default_factory=Roster)
    # The marks in the grades file as it was last written, and which were a person's.
    rows: dict[str, dict[str, float | None]] = field(default_factory=dict)
    by_hand: dict[str, list[str]] = field(default_factory=dict)
    digests: dict[str, str] = field(default_factory=dict)
    former: list[Student] = field(default_factory=list)  # they may come back
    assignment: str = ""  # its title in Canvas

    @property
    def possible(self) -> float:
        return sum(self.automatic.values()) + sum(self.written.values())

    def lines(self) -> list[Enrolled | None]:
        """Each student's line of the roster, unless another student fits it too."""
        found = [self.roster.find(student.person) for student in self.students]
        claims = Counter(map(id, found))
        return [line if claims[id(line)] == 1 else None for line in found]

    def named(self) -> list[Student]:
        """The students, with the roster's names and any ids that their files lack."""
        students = []
        for student, line in zip(self.students, self.lines(), strict=True):
            person = student.person
            if line:
                person = replace(person, name=line.name)
                if not person.id:
                    person = replace(person, system=line.system, id=line.id)
            students.append(replace(student, person=person))
        return students

    def objections(self) -> list[str]:
        """For each student, any reason to keep their marks out of an upload."""
        return [
            "Another entry may be the same student's: grade again, or rename it."
            if sum(self.roster.same(s.person, o.person) for o in self.students) > 1
            else s.doubt or self.roster.objection(s.person)
            for s in self.students
        ]

    def absent(self) -> list[Enrolled]:
        present = {id(self.roster.find(student.person)) for student in self.students}
        return [line for line in self.roster.students if id(line) not in present]

    def roll_call(self) -> list[str]:
        pairs = zip(self.students, self.lines(), strict=True)
        unmatched = [s.label for s, line in pairs if self.roster.students and not line]
        lists = {
            "On the roster, with nothing handed in": [s.name for s in self.absent()],
            "Not matched to the roster": unmatched,
        }
        said = [f"{what}: {'; '.join(who)}." for what, who in lists.items() if who]
        moodle = any(student.person.system == "moodle" for student in self.students)
        if moodle and not self.roster.is_from("moodle"):
            said.append("Give Moodle's worksheet as ROSTER to see drafts and lateness.")
        return said

    def write(self, path: Path, content: bytes) -> None:
        """Write a file. If a person has changed ours, keep their copy too."""
        self.set_aside(path, content)
        replace_file(path, content)
        self.digests[path.name] = digest(content)

    def set_aside(self, path: Path, content: bytes | None = None) -> None:
        old = path.read_bytes() if path.exists() else content
        if old and old != content and digest(old) != self.digests.get(path.name):
            kept = unused(path.with_stem(f"{path.stem}-edited"))
            kept.write_bytes(old)
            print(f"Kept your copy of {path.name} as {kept.name}.")

    def withdraw(self, path: Path) -> None:
        """Take away a file of ours that would be out of date."""
        if path.name in self.digests:
            self.set_aside(path)
            path.unlink(missing_ok=True)
            del self.digests[path.name]

    def save(self, places: Places) -> None:
        text = json.dumps({"version": VERSION, **asdict(self)}, indent=1)
        replace_file(places.record, text.encode())


def digest(content: bytes) -> str:
    return "d-" + hashlib.sha256(content).hexdigest()[:12]


def read_again(students: list[Student]) -> None:
    """Version 1 missed some ids, spelt keys otherwise, and could choose a draft."""
    names = [student.file.name for student in students]
    for student in students:
        if "Not counted: " in student.reason:
            student.doubt = (
                "An earlier release chose among this student's entries: grade again."
            )
        if not student.person.system and not student.person.is_nameless:
            folder = student.label.endswith(" (folder)")
            student.person = signature(student.file, folder, names).person


def read_record(places: Places, set_name: str) -> Record:
    if not places.record.exists():
        return Record(set_name)
    try:
        fields = json.loads(places.record.read_bytes())
        if (version := fields.pop("version")) > VERSION:
            raise CourseError(f"{places.record} is from a later release of this book.")
        record = Record(**fields)
        record.students, record.former = (
            [Student(**{**one, "person": Person(**one["person"])}) for one in students]
            for students in (fields["students"], fields.get("former", []))
        )
        if version == 1:
            read_again(record.students)
        enrolled = [Enrolled(**student) for student in fields["roster"]["students"]]
        record.roster = Roster(fields["roster"]["columns"], enrolled)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise CourseError(
            f"{places.record} is damaged. Delete it and grade again: it holds no marks "
            "of yours."
        ) from error
    if record.set_name != set_name:
        raise CourseError(
            f"{places.marking} is for {record.set_name}, not {set_name}. "
            "Give each set's download a name of its own."
        )
    return record
