"""What goes into each kind of PDF."""

import base64
import mimetypes

from earnotch import __version__
from earnotch.messages import Message
from earnotch.messages.errors import UsageError
from earnotch.reports.charts.maps import BARS, HATCHING
from earnotch.reports.charts.style import Style, tint
from earnotch.reports.content import headline, learned, outlook
from earnotch.reports.content.advice import next_steps
from earnotch.reports.content.figures import Figures
from earnotch.reports.content.illustrations import Illustrations, ranking
from earnotch.reports.content.quality import gaps_in, quality_of
from earnotch.reports.content.report_data import ReportData
from earnotch.reports.content.survey_terms import SurveyTerms
from earnotch.reports.content.terms import Terms
from earnotch.reports.content.trust import trust_of
from earnotch.reports.content.used_settings import used_settings
from earnotch.reports.content.worked_routes import worked_route_sentences
from earnotch.reports.pdf.fitting import fitted_brief, fitted_evaluation
from earnotch.reports.pdf.typesetting import open_typesetter, to_pdf
from earnotch.settings.workspace import Workspace
from earnotch.values.places import Gazetteer


def council_brief(workspace: Workspace, month: int, data: ReportData, language: str) -> bytes:
    with open_typesetter(workspace.root) as typesetter:
        zones = Figures(data.tables, month).zones.height
        return to_pdf(fitted_brief(typesetter, _city_context(workspace, month, data, language), zones))


def funder_evaluation(workspace: Workspace, month: int, data: ReportData, language: str) -> bytes:
    context = _city_context(workspace, month, data, language)
    own = {"inputs": data.inputs.to_dicts(), "used_settings": used_settings(workspace.settings, data)}
    with open_typesetter(workspace.root) as typesetter:
        return to_pdf(fitted_evaluation(typesetter, context | own))


def overview(workspace: Workspace, month: int, cities_data: list[ReportData], language: str) -> bytes:
    context = _context(workspace, month, language)
    terms = Terms(workspace.settings.language(language))
    found = [Figures(own.tables, month) for own in cities_data]
    cities = [
        {"name": own.city, "found": findings, "quality": quality_of(own.problems, terms)}
        for own, findings in zip(cities_data, found, strict=True)
    ]
    current = [city.headline for city in found if city.headline["estimate"] is not None and not city.is_dated]
    total = {name: sum(row[name] for row in current) for name in ("estimate", "lower", "upper")} | {
        "cities": len(current),
        "is_partial": sum(not row["is_partial"] for row in current) < len(found),
        "predicted": sum(
            city.share_predicted * city.headline["estimate"] for city in found if city.headline in current
        ),
        "marked_alive": sum(city.marked_alive for city in found),
    }
    ranked = ranking([row | {"zone": row["city"]} for row in current if not row["is_partial"]])
    own = {"cities": cities, "total": total, "ranked": ranked, "place": workspace.settings.programme.name}
    with open_typesetter(workspace.root) as typesetter:
        return to_pdf(typesetter.lay_out("overview.html", context | own))


def _context(workspace: Workspace, month: int, language: str) -> dict[str, object]:
    settings = workspace.settings
    t = settings.language(language)
    return {
        "t": t,
        "plural": t.plural,
        "terms": Terms(t),
        "survey_terms": SurveyTerms(t),
        "says": headline,
        "outlook": outlook,
        "month": month,
        "programme": settings.programme,
        "estimation": settings.estimate,
        "planning": settings.plan,
        "target": settings.plan.target_share,
        "note": settings.report.note_in(language),
        "logo": _logo(workspace),
        "style": Style(t, settings.report.colour, settings.report.accent),
        "pale": tint(settings.report.colour, 0.25),
        "hatching": HATCHING,
        "bars": BARS,
        "version": __version__,
    }


def _city_context(workspace: Workspace, month: int, data: ReportData, language: str) -> dict[str, object]:
    settings = workspace.settings
    t, found = settings.language(language), Figures(data.tables, month, gaps_in(data.problems))
    quality = quality_of(data.problems, Terms(t))
    boundaries = Gazetteer(settings, workspace).boundaries(data.city)
    style = Style(t, settings.report.colour, settings.report.accent)
    return _context(workspace, month, language) | {
        "place": data.city,
        "found": found,
        "quality": quality,
        "steps": next_steps(found, bool(quality.blocking), t),
        "charts": Illustrations(found, style, boundaries, settings.plan.target_share),
        "trust": trust_of(found, t, bool(quality.blocking)),
        "lessons": learned.model_findings(found, t),
        "learned": learned.city_rows(found),
        "worked_routes": worked_route_sentences(found, t),
        "method_change": data.method_change,
        "revisions": data.revisions.to_dicts(),
    }


def _logo(workspace: Workspace) -> str | None:
    name = workspace.settings.report.logo
    if name is None:
        return None
    kind = mimetypes.guess_type(name)[0]
    if kind not in ("image/png", "image/jpeg", "image/svg+xml", "image/gif"):
        raise UsageError(Message("reports.bad_logo", name=name))
    return f"data:{kind};base64,{base64.b64encode(workspace.file(name, 'report.logo').read_bytes()).decode()}"
