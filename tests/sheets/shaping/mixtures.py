"""One simulated register, written in a random mixture of the forms that clinics use."""

import calendar
import csv
import io
import random
from datetime import date
from itertools import accumulate

from tests.spreadsheets import workbook

WARDS = ("Amer", "Sanganer", "Civil Lines", "Ward 7", "Old City", "Kishanpole", "मानसरोवर")
TOTALS = ("Total", "Sub-total", "योग", "Итого", "Jumla", "Isibalo", "Yhteensä", "")
"""The last three are in no word list."""
LANGUAGES = (
    {"ward": "Ward", "month": "Month", "dogs": "Dogs released", "m": "Male", "f": "Female", "cats": "Cats"},
    {"ward": "Area", "month": "Period", "dogs": "No. of dogs sterilized", "m": "M", "f": "F", "cats": "Cats"},
    {"ward": "वार्ड", "month": "महीना", "dogs": "संख्या", "m": "नर", "f": "मादा", "cats": "बिल्लियाँ"},
    {"ward": "Barrio", "month": "Mes", "dogs": "Perros", "m": "Machos", "f": "Hembras", "cats": "Gatos"},
    {"ward": "Район", "month": "Месяц", "dogs": "Выпущено", "m": "Кобели", "f": "Суки", "cats": "Кошки"},
)
FORMS = ("long", "months across", "wards across", "headings", "sheet a ward", "sheet a month", "side by side")


class Mixture:
    """`dogs` is the truth, by ward and month. `content` is the file."""

    def __init__(self, seed):
        self.random = pick = random.Random(seed)
        first = pick.randrange(2023 * 12, 2025 * 12)
        self.months = [date(n // 12, n % 12 + 1, 1) for n in range(first, first + pick.randint(3, 12))]
        self.wards = pick.sample(WARDS, pick.randint(2, 5))
        most = pick.choice((6, 40, 300))
        self.counts = {(w, m): [pick.randint(0, most) for _ in "mfc"] for w in self.wards for m in self.months}
        self.dogs = {(w, f"{m:%Y-%m}"): n[0] + n[1] for (w, m), n in self.counts.items() if n[0] + n[1]}
        self.words, self.total = pick.choice(LANGUAGES), pick.choice(TOTALS)
        self.measures = pick.choice((["dogs"], ["dogs"], ["m", "f"], ["m", "f", "sum"], ["dogs", "cats"]))
        self.is_workbook, self.form = self.chance(0.5), pick.choice(FORMS)
        is_one_year = self.months[0].year == self.months[-1].year
        is_financial = len({(m.year * 12 + m.month - 4) // 12 for m in self.months}) == 1
        year = self.months[0].year - (self.months[0].month < 4)
        self.year = self.chance(0.5) and (
            self.months[0].year if is_one_year else is_financial and f"{year}-{year % 100 + 1}"
        )
        self.style = pick.choice(("%B %Y", "%b-%y", "%Y-%m", "%m/%Y", "cell"))
        self.content = self.written(getattr(self, self.form.replace(" ", "_"))())

    def chance(self, share):
        return self.random.random() < share

    def month(self, month, is_name=False):
        if self.year:
            return calendar.month_name[month.month]
        if self.style == "cell" and self.is_workbook and not is_name:
            return month
        return month.strftime("%b %Y" if is_name or self.style == "cell" else self.style)

    def numbers(self, ward, month):
        males, females, cats = self.counts[ward, month]
        each = {"m": males, "f": females, "dogs": males + females, "sum": males + females, "cats": cats}
        return [each[measure] for measure in self.measures]

    @property
    def headers(self):
        return [self.words.get(measure, self.total or "Total") for measure in self.measures]

    def total_row(self, rows, labels):
        return [self.total, *[""] * (labels - 1), *map(sum, zip(*(row[labels:] for row in rows), strict=True))]

    def block(self, key, rows):
        """Rows of a label and its numbers, perhaps with a running total, serial numbers and a total."""
        header, has_total = [key, *self.headers], self.chance(0.6)
        foot = [self.total_row(rows, 1)] * has_total
        if key == self.words["month"] and self.measures == ["dogs"] and self.chance(0.4):
            running = accumulate((row[1] for row in rows), initial=self.random.choice((0, 1000)))
            rows = [[*row, so_far] for row, so_far in zip(rows, list(running)[1:], strict=True)]
            header.append(self.random.choice(("Cumulative", "Total", "Kertymä")))
        return [header, *rows, *foot]

    def long(self):
        by_ward, once = self.chance(0.5), self.random.choice((None, None, "", '"', "-do-", "same"))
        has_subtotals, labels_inner = self.chance(0.6), self.chance(0.5) and self.total
        rows, every = [], []
        for outer in self.wards if by_ward else self.months:
            pairs = [(outer, m) for m in self.months] if by_ward else [(w, outer) for w in self.wards]
            own = [[*(w, self.month(m))[:: 1 if by_ward else -1], *self.numbers(w, m)] for w, m in pairs]
            every += own
            subtotal = self.total_row(own, 2)
            subtotal[:2] = [own[0][0] if once is None else once, self.total] if labels_inner else subtotal[:2]
            rows += [own[0], *([row[0] if once is None else once, *row[1:]] for row in own[1:])]
            rows += [subtotal] * has_subtotals
        keys = [self.words["ward"], self.words["month"]][:: 1 if by_ward else -1]
        return {"Sheet1": [[*keys, *self.headers], *rows, *[self.total_row(every, 2)] * self.chance(0.5)]}

    def across(self, key, labels, groups, numbers):
        width = len(self.measures)
        rows = [[label, *(n for own in cells for n in own)] for label, cells in zip(labels, numbers, strict=True)]
        if self.total and self.chance(0.6):
            groups = [*groups, self.total]
            rows = [[*row, *(sum(row[1 + i :: width]) for i in range(width))] for row in rows]
        rows += [self.total_row(rows, 1)] * self.chance(0.6)
        top = [key, *(cell for group in groups for cell in (group, *[""] * (width - 1)))]
        return {"Sheet1": [top, *[["", *self.headers * len(groups)]] * (width > 1), *rows]}

    def months_across(self):
        numbers = [[self.numbers(w, m) for m in self.months] for w in self.wards]
        return self.across(self.words["ward"], self.wards, list(map(self.month, self.months)), numbers)

    def wards_across(self):
        numbers = [[self.numbers(w, m) for w in self.wards] for m in self.months]
        return self.across(self.words["month"], list(map(self.month, self.months)), self.wards, numbers)

    def of_ward(self, ward):
        return self.block(self.words["month"], [[self.month(m), *self.numbers(ward, m)] for m in self.months])

    def headings(self):
        label = self.random.choice(("{}", f"{self.words['ward']}: {{}}"))
        return {"Sheet1": [row for ward in self.wards for row in ([label.format(ward)], *self.of_ward(ward), [])]}

    def sheet_a_ward(self):
        self.is_workbook = True
        return {ward: self.of_ward(ward) for ward in self.wards}

    def sheet_a_month(self):
        self.is_workbook = True
        return {
            self.month(m, is_name=True): self.block(self.words["ward"], [[w, *self.numbers(w, m)] for w in self.wards])
            for m in self.months
        }

    def side_by_side(self):
        blocks = [[[ward], *self.of_ward(ward), []][: len(self.months) + 3] for ward in self.wards]
        padded = [[[*row, *[""] * (len(block[1]) + 1 - len(row))] for row in block] for block in blocks]
        return {"Sheet1": [[cell for row in rows for cell in row] for rows in zip(*padded, strict=True)]}

    def written(self, sheets):
        title = (
            [[f"ABC programme {self.year or ''}"], *[[]] * self.chance(0.5)] if self.year or self.chance(0.5) else []
        )
        self.sheets = {name: [*title, *rows] for name, rows in sheets.items()}
        if self.is_workbook:
            return workbook(self.sheets)
        content = io.StringIO()
        csv.writer(content).writerows(self.sheets["Sheet1"])
        return content.getvalue()
