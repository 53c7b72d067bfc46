"""The markers' points and comments. Their files are read, and never changed."""

from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from tools.course.grading.files import is_litter
from tools.course.marking.gradebook import Grades
from tools.course.marking.people import signature
from tools.course.marking.record import Places, Record, Student
from tools.course.marking.sheets import (
    as_text,
    points_in,
    read_sheet,
    sheet_bytes,
    unguarded,
)
from tools.course.masters import CourseError
from tools.course.saving import unused

COLUMNS = ["set", "code", "student", "question", "points", "comment", "answer", "saved"]


@dataclass(frozen=True)
class Mark:
    points: float | None = None
    comment: str = ""
    answer: str = ""  # the digest of the answer that was marked
    saved: str = ""  # when a page took it; blank if it was typed in a spreadsheet
    where: str = ""

    @property
    def is_blank(self) -> bool:
        return self.points is None and not self.comment and not self.saved

    def is_stale(self, answer: str) -> bool:
        """Whether these points were given for another answer than this."""
        return self.points is not None and self.answer not in ("", answer)


class Marks:
    """Every file in marks/, and any column such as q5 in the grades file."""

    def __init__(self, places: Places, record: Record, grades: Grades) -> None:
        self.rows: dict[tuple[str, str], list[Mark]] = defaultdict(list)
        needs, names = {"code", "question", "points"}, {}
        for path in sorted(places.marks.glob("*")):
            if is_litter(path.name) or path.name.startswith("~$"):  # Excel's lock
                continue
            sheet = read_sheet(path, needs.issubset, "code, question and points")
            for line, row in sheet.rows.items():
                where, question = f"{path}, line {line}", row["question"].lower()
                if row.get("set", "").lower() not in ("", record.set_name):
                    raise CourseError(
                        f"{where} is for {row['set']}, not {record.set_name}."
                    )
                if question not in record.written:
                    raise CourseError(
                        f"{where}: {question!r} is not a written question."
                    )
                if row.get("student"):
                    names[row["code"].lower()] = row["student"]
                self.rows[row["code"].lower(), question].append(
                    Mark(
                        points_in(row["points"], record.written[question], where),
                        unguarded(row.get("comment", "")),
                        row.get("answer", "").lower(),
                        row.get("saved", ""),
                        where,
                    )
                )
        for student in record.students:
            row = grades.rows.get(unguarded(student.label), {})
            for question, most in record.written.items():
                where = f"{places.grades}, {question} of {student.label}"
                if (
                    points := points_in(row.get(question, ""), most, where)
                ) is not None:
                    self.rows[student.code, question].append(Mark(points, where=where))
        self.adopt(names, record)

    def adopt(self, names: dict[str, str], record: Record) -> None:
        """Find marks that an earlier release lost, by the name beside their code."""
        known = {code for s in record.students + record.former for code in s.codes}
        for code, question in [key for key in self.rows if key[0] not in known]:
            named = signature(PurePosixPath(names.get(code, "")), True, []).person
            owners = [s for s in record.students if record.roster.same(s.person, named)]
            if len(owners) == 1 and not self.standing(owners[0], question):
                self.rows[owners[0].code, question] += self.rows.pop((code, question))

    def every(self, student: Student, question: str) -> list[Mark]:
        return [
            m for code in student.codes for m in self.rows.get((code, question), [])
        ]

    def standing(self, student: Student, question: str) -> list[Mark]:
        """What was typed in spreadsheets, and the last that was saved from a page.

        Points for the answer as it stands put aside those for any other answer.
        """
        marks = [mark for mark in self.every(student, question) if not mark.is_blank]
        answer = student.answers[question]
        if any(mark.answer == answer and mark.points is not None for mark in marks):
            marks = [mark for mark in marks if not mark.is_stale(answer)]
        last = max((mark.saved for mark in marks), default="")
        return [mark for mark in marks if mark.saved in ("", last)]

    def of(self, student: Student, question: str) -> Mark:
        marks = self.standing(student, question)
        given = [mark for mark in marks if mark.points is not None]
        for other in given[1:]:
            if other.points != given[0].points:
                raise CourseError(
                    f"Two marks for {question} of {student.person.name}: "
                    f"{given[0].points:g} in {given[0].where}, and {other.points:g} in "
                    f"{other.where}. Clear one of them."
                )
        chosen = max(given or marks, key=lambda mark: mark.saved, default=Mark())
        comments = dict.fromkeys(mark.comment for mark in marks if mark.comment)
        if chosen.saved:  # a page starts from the comment that was typed before
            comments = {
                c: None
                for c in comments
                if c == chosen.comment or c not in chosen.comment
            }
        return replace(chosen, comment="\n".join(comments))

    def overruled(self, student: Student, question: str) -> list[Mark]:
        """Points that others have replaced."""
        points = self.of(student, question).points
        return [
            m for m in self.every(student, question) if m.points not in (None, points)
        ]

    def strays(self, record: Record) -> list[Mark]:
        """Marks for nobody in the class."""
        codes = {code for student in record.students for code in student.codes}
        rows = (marks for (code, _), marks in self.rows.items() if code not in codes)
        return [mark for marks in rows for mark in marks if not mark.is_blank]


def add_sheets(places: Places, record: Record, marks: Marks, anonymous: bool) -> None:
    """Give each answer that has no row a blank one, in a new file."""
    places.marks.mkdir(parents=True, exist_ok=True)
    for question in record.written:
        rows = [
            [
                record.set_name,
                student.code,
                "" if anonymous else as_text(student.person.name),
                *(question, "", "", student.answers[question], ""),
            ]
            for student in sorted(record.students, key=lambda s: s.code)
            if not any(
                not mark.is_blank or mark.answer == student.answers[question]
                for mark in marks.every(student, question)
            )
        ]
        if rows:
            sheet = unused(places.marks / f"{question}.csv")
            sheet.write_bytes(sheet_bytes([COLUMNS, *rows]))
