"""Rendering reports as the flow does, and reading them back."""

import re

from pypdf import PdfReader

from earnotch.reports.content.revisions import note_figures
from earnotch.reports.exports.tables import write_tables
from earnotch.tasks import outputs


def publish(programme, month, only=""):
    """Returns the names of the files that were rendered. No report needs the database, which is slow to make."""
    workspace, results = programme.workspace, programme.results(month)
    note_figures(workspace, results)
    write_tables(workspace, results)
    jobs = [job for job in outputs.prepare_reports(workspace, results) if re.search(only, job.file.path.name)]
    for job in jobs:
        outputs.publish(workspace, outputs.render(job))
    return [job.file.path.name for job in jobs]


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def filled(path):
    """How far down each page its text goes, from 0 to 1. The footer does not count."""

    def depth(page):
        heights = []
        page.extract_text(
            visitor_text=lambda words, cm, tm, *_: words.strip() and heights.append(tm[5] * cm[3] + cm[5])
        )
        return (794 - min(height for height in heights if height > 50)) / 740

    return [depth(page) for page in PdfReader(path).pages]


def text(path):
    return " ".join(pages(path))
